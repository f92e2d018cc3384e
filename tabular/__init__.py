"""The one reader of tables: text, workbooks and DataFrames."""

from tabular.choices import Choices
from tabular.problems import Caveat, InputError, Problem, choose
from tabular.reading.account import Reading
from tabular.reading.layout import Layout
from tabular.source import File, Source
from tabular.table import Row, Table, read_table
from tabular.text import fold

__all__ = [
    "Caveat",
    "Choices",
    "File",
    "InputError",
    "Layout",
    "Problem",
    "Reading",
    "Row",
    "Source",
    "Table",
    "choose",
    "fold",
    "read_table",
]
