"""The diagrams that a bow-tie or an event tree can be saved as."""

from riskmodel.drawing.bowtie import draw_bowtie
from riskmodel.drawing.event_tree import draw_event_tree
from riskmodel.drawing.matrix import draw_matrix
from riskmodel.engine import AssessmentResult, BowTie
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing

DIAGRAMS = ("bow-tie", "event-tree", "matrix")


def diagrams_of(bowtie: BowTie) -> list[str]:
    """Its own kind comes first."""
    has = (bowtie.kind == "bow-tie", bowtie.kind == "event-tree" or bowtie.forks, bowtie.categories)
    return [name for name, is_there in zip(DIAGRAMS, has, strict=True) if is_there]


def draw_diagram(name: str, bowtie: BowTie, assessment: AssessmentResult | None = None) -> str:
    if name not in (offered := diagrams_of(bowtie)):
        raise InputError(_("This model has no such diagram. It has: {names}.").format(names=listing(offered)))
    if name == "matrix":
        return draw_matrix(bowtie.matrix, assessment.bowtie if assessment else None)
    return (draw_bowtie if name == "bow-tie" else draw_event_tree)(bowtie, assessment)
