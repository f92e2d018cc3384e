"""The files that hold a risk model."""

from typing import TYPE_CHECKING

from riskmodel.engine import Model
from riskmodel.formats.files import read_events, read_model, read_tree
from tabular.lazy import lazy_names

if TYPE_CHECKING:
    from riskmodel.drawing.diagrams import diagrams_of, draw_diagram
    from riskmodel.drawing.fault_tree import draw
    from riskmodel.formats.model_file.document import write_yaml
    from riskmodel.formats.open_psa.writing import write_mef
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "riskmodel.drawing.diagrams": ["diagrams_of", "draw_diagram"],
            "riskmodel.drawing.fault_tree": ["draw"],
            "riskmodel.formats.model_file.document": ["write_yaml"],
            "riskmodel.formats.open_psa.writing": ["write_mef"],
        },
    )

__all__ = [
    "Model",
    "diagrams_of",
    "draw",
    "draw_diagram",
    "read_events",
    "read_model",
    "read_tree",
    "write_mef",
    "write_yaml",
]
