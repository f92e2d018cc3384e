import copy
import sys
from pathlib import Path

import pytest

from elicitation.questions import kinds

NEW_KIND = Path(__file__).parent / "new_kind"


@pytest.fixture
def among_the_kinds(monkeypatch):
    """among_the_kinds(folder) is as if that folder's modules had been put in the package before Tholos started."""
    added = []

    def add(folder):
        added.extend(path.stem for path in folder.glob("*.py"))
        monkeypatch.setattr(kinds, "__path__", [*kinds.__path__, str(folder)])
        kinds.by_name.cache_clear()

    yield add
    kinds.by_name.cache_clear()
    for name in added:
        sys.modules.pop(f"{kinds.__name__}.{name}", None)


@pytest.fixture
def new_kind(among_the_kinds, settings):
    """The module and the template in `new_kind/`, and nothing else."""
    templates = copy.deepcopy(settings.TEMPLATES)
    templates[0]["DIRS"].append(NEW_KIND / "templates")
    settings.TEMPLATES = templates
    among_the_kinds(NEW_KIND)
