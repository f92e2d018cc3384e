import re
import shlex

from tests.support import ROOT, close_to
from tholos.cli import main


def test_the_readmes_command_runs(monkeypatch, capsys):
    folder, command = re.search(r"cd (\S+)\n\S+/tholos (.+)", (ROOT / "README.md").read_text("utf-8")).groups()
    monkeypatch.chdir(ROOT / folder)
    assert main(shlex.split(command)) == 0
    assert "DNV-RP-F107 rank 5 of 5" in capsys.readouterr().out


def test_the_notebook_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("".join(re.findall(r"```python\n(.+?)```", (ROOT / "docs/command-line.md").read_text("utf-8"), re.DOTALL)), {})
    assert list(map(float, capsys.readouterr().out.split())) == close_to([(0.209190669 + 0.210707211) / 2, 5], 1e-6)
