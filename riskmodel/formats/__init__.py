"""The files that hold a risk model."""

from riskmodel.formats.drawing import draw
from riskmodel.formats.files import read_model
from riskmodel.formats.mef_writing import write_mef
from riskmodel.formats.model import Model
from riskmodel.formats.pictures import diagrams_of, draw_diagram
from riskmodel.formats.tables import read_events, read_tree
from riskmodel.formats.yaml_file import write_yaml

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
