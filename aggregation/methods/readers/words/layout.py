"""The headings of a table of ratings, and the roles that its columns and rows can have."""

from tabular import Layout

_EVENTS = ("event", "basic event", "question", "item", "failure mode", "outcome", "statement", "hazard", "threat")
_EXPERTS = ("expert", "participant", "panellist", "panelist", "rater", "assessor")
_AS_ID = ("id", "no", "nr", "number", "code", "ref")

EVENT_HEADINGS = [*_EVENTS, *(f"{word} {kind}" for word in (*_EVENTS, "be") for kind in _AS_ID)]
EXPERT_HEADINGS = [*_EXPERTS, *(f"{word} {kind}" for word in _EXPERTS for kind in _AS_ID), "user id", "record id"]
WEIGHT_HEADINGS = [
    *(f"{kind} weight" for kind in ("expert", "experts", "relative", "normalised", "normalized")),
    *(f"{word} {kind}" for word in ("weight", "weighting") for kind in ("factor", "score", "value")),
    *("weighting", "gewicht", "gewichtung", "poids", "pondération", "peso"),
]
GROUP_HEADINGS = ["stakeholder group", "stakeholder"]
ROUND_HEADINGS = ["round no", "round number", "delphi round"]

RATINGS = Layout(
    "ratings",
    columns={
        "event": EVENT_HEADINGS,
        "expert": EXPERT_HEADINGS,
        "answer": ["rating", "term", "score", "likelihood", "judgement", "judgment"],
        "label": [f"{word} {kind}" for word in _EVENTS for kind in ("name", "text", "label", "description")],
        "description": [],
        "remarks": ["remark", "notes", "note", "comments", "comment"],
        "confidence": [],
        "round": ROUND_HEADINGS,
        "group": GROUP_HEADINGS,
        "weight": WEIGHT_HEADINGS,
    },
    required=[["event"], ["expert"]],
    wide=True,
    implied=["round", "expert", "event"],
    repeated=["answer", "confidence"],
)

# A name or an address. It tells who is who from round to round, and is never shown as the expert's name.
PERSON = "person"
COLUMN_ROLES = ("answer", "event", "label", "expert", PERSON, "round", "group", "weight", "confidence")
ROW_ROLES = ("weight", "group")
