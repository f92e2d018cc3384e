"""A test that is renamed or moved must not silently lose its mark or its place."""

import re

from tests import pace


def test_each_name_on_the_slow_list_is_that_of_a_test():
    texts = (path.read_text("utf-8") for path in pace.HERE.rglob("test_*.py"))
    defined = {name for text in texts for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE)}
    assert pace.SLOW
    assert sorted(pace.SLOW - defined) == []


def test_each_file_that_starts_first_exists():
    assert [path for path in pace.LONGEST if not path.is_file()] == []
