import pytest

from tests.support import ROOT
from tholos import verification
from tholos.cli import main
from tholos.verification.rows import Row


def test_the_validation_page_is_what_verify_prints(capsys):
    assert main(["verify", "--format", "markdown"]) == 0
    page = (ROOT / "docs/validation.md").read_text("utf-8")
    assert page[page.index("## Hydrogen-blended") :].strip() == capsys.readouterr().out.strip()


@pytest.mark.parametrize("row", [Row("x", "1.00", 1.02), Row("x", "< 1", 1.1), Row("x", "1", 2.0, 1.9, "A misprint.")])
def test_verify_fails_on_a_difference_with_no_reason(row, monkeypatch, capsys):
    monkeypatch.setitem(verification.CASES, "pipeline", ("Title", "Source", lambda: [row]))
    with pytest.raises(SystemExit, match="1"):
        main(["verify", "--case", "pipeline"])
    assert "UNEXPLAINED" in capsys.readouterr().out
