"""The one reader of CSV, TSV and Excel tables."""

from tabular.problems import Caveat, InputError, Problem, choose
from tabular.source import Source
from tabular.table import Layout, Row, Table, fold, read_table

__all__ = ["Caveat", "InputError", "Layout", "Problem", "Row", "Source", "Table", "choose", "fold", "read_table"]
