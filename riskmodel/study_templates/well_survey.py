"""A survey of the operators of gas storage wells."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from elicitation.models import Question, Study
from elicitation.questions import questions
from elicitation.questions.formats import question


def set_up(study: Study) -> None:
    stores = {"field": _("Depleted fields"), "aquifer": _("Aquifers"), "cavern": _("Salt caverns")}
    asked = [(each, title) for key, title in stores.items() for each in _wells(key)]
    for key, title in (("bare", _("Entering wells without tubing")), ("tubed", _("Entering wells with tubing"))):
        asked += [(each, title) for each in _entries(key)]
    concerns = (
        question("text", "unusual-entries", _("Which less usual ways of entering a well do you use, or plan to?")),
        question("suggest", "model-concerns", _("What must a model of well risk not overlook?")),
        question(
            "suggest", "entry-concerns", _("What worries you about choosing when and how to enter a well by its risk?")
        ),
    )
    asked += [(each, _("Anything else")) for each in concerns]
    questions.add(study, [each for each, _title in asked], [title for _each, title in asked])


def _wells(store: str) -> Iterator[Question]:
    skip = _("If you have none, leave the rest of this section empty.")
    sites, wells = (
        (_("None"), "1", "2–5", "6–20", _("More")),
        (_("None"), "1–10", "11–50", "51–200", "201–1000", _("More")),
    )
    yield question("choice", f"{store}-sites", _("How many such storage sites do you operate?"), skip, sites)
    yield question("choice", f"{store}-wells", _("How many wells do they have in all?"), options=wells)
    shares = (_("None"), _("A few"), _("About half"), _("Most"), _("All"))
    builds = {
        "tubing": _("What share of these wells has a tubing string?"),
        "packer": _("What share has a packer that isolates the annulus?"),
        "valve": _("What share has a downhole shut-off valve?"),
        "liner": _("What share has an unperforated liner that serves as a barrier?"),
        "intermediate": _("What share has an intermediate casing?"),
        "cemented": _("In what share is the production casing cemented up to the surface?"),
        "deviated": _("What share is deviated or horizontal?"),
    }
    for key, text in builds.items():
        yield question("likert", f"{store}-{key}", text, options=shares)
    yield question(
        "text",
        f"{store}-unusual",
        _("Describe any unusual build that you have or are considering, and any that is hard to enter."),
    )


def _entries(build: str) -> Iterator[Question]:
    reasons = {
        "inspection": _("to test or log the casing"),
        "casing": _("to repair the casing"),
        "cleanout": _("to clean out or stimulate it"),
        "wellhead": _("to work on the wellhead"),
        "sensors": _("to work on downhole sensors"),
    }
    if build == "tubed":
        reasons |= {"tubing": _("to work on the tubing or packer"), "valve": _("to work on the downhole valve")}
    methods = (_("Wireline"), _("Coiled tubing"), _("Workover"), _("Snubbing"))
    for key, reason in reasons.items():
        text = _("How often do you enter such a well {reason}?").format(reason=reason)
        yield question(
            "estimate", f"{build}-{key}", text, _("Once in 20 years is 0.05."), unit=_("entries a year"), lowest=0
        )
        text = _("Which method do you mostly use {reason}?").format(reason=reason)
        yield question("choice", f"{build}-{key}-method", text, options=methods)
    barriers = (_("One"), _("Two"), _("Three or more"))
    yield question(
        "choice",
        f"{build}-barriers",
        _("How many barriers do you keep in place during an entry, at the least?"),
        options=barriers,
    )
