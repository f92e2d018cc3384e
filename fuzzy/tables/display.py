"""How a result meets someone in Python: its repr, its view in a notebook, its frames, its plots and its parts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, ClassVar, Generic, Protocol, TypeVar

from fuzzy.plots.svg import tag
from fuzzy.tables.table import ResultTable
from tabular import Caveat, InputError, choose, fold
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

if TYPE_CHECKING:
    import pandas as pd

Part = TypeVar("Part")
Fact = tuple[str, str]

# A bar and no colour of its own for the text, so that it reads on a light and on a dark ground.
_CAUTION = "border-left: 4px solid #d9a013; padding-left: .6em; margin: .5em 0; max-width: 60em"
# Jupyter would set whatever stands between two dollar signs as a formula.
_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"


class Picture(Protocol):
    def svg(self) -> str: ...

    def _repr_svg_(self) -> str: ...


@dataclass(frozen=True)
class Display:
    """The first of the `tables` and of the `plots` is the default. Scripts rely on the names of both.

    `shown` names the tables that a notebook shows, separated by spaces. Each plot is only made when it is wanted.
    """

    title: str
    facts: Sequence[Fact]
    tables: Mapping[str, ResultTable]
    shown: str
    plots: Mapping[str, Callable[[], Picture]] = field(default_factory=dict)
    warnings: Sequence[Caveat] = ()
    doubts: Sequence[Fact] = ()

    @property
    def offered(self) -> dict[str, ResultTable]:
        """The default table, and the others that have any rows."""
        return {name: each for place, (name, each) in enumerate(self.tables.items()) if each.rows or not place}

    @property
    def cautions(self) -> list[Fact]:
        return [*self.doubts, *((_("Warning"), each.message) for each in self.warnings)]

    def text(self) -> str:
        lines = [self.title, *(f"{name}: {words}" for name, words in (*self.facts, *self.cautions))]
        return "<" + "\n  ".join(lines).replace("\u00a0", " ") + ">"

    def html(self) -> str:
        """Every text in it is escaped. Tables are cut short, but no warning or doubt ever is."""
        facts = (f"{escape(name)}: {escape(words)}" for name, words in self.facts)
        cautions = (tag("p", tag("b", escape(x), ": "), escape(y), style=_CAUTION) for x, y in self.cautions)
        tables = (self.offered[name]._repr_html_() for name in self.shown.split() if name in self.offered)
        offers = (("to_frame", self.offered), ("plot", self.plots))
        calls = " · ".join(f"{method}(): {', '.join(names)}" for method, names in offers if names)
        return tag(
            "div",
            tag("p", "<br>".join([tag("b", escape(self.title)), *facts])),
            *cautions,
            *tables,
            tag("p", tag("small", escape(calls))),
            class_=_NO_FORMULAS,
        )


class Displayed(ABC, Generic[Part]):
    """A base for dataclasses with `repr=False`. It adds no field, and leaves them true and not iterable."""

    # Python would otherwise iterate by asking for [0], [1] and so on.
    __iter__: ClassVar[None] = None

    @abstractmethod
    def _display(self) -> Display:
        """Tables and plots are made from results, so a result imports its own only here, when it is to be shown."""

    @abstractmethod
    def _parts(self) -> Iterable[tuple[str, Part]]:
        """What a lookup finds, each with its id. Of two with one id, the later counts."""

    def to_frame(self, table: str = "") -> "pd.DataFrame":
        """The figures as a DataFrame, indexed by id.

        Parameters
        ----------
        table : the name of another table than the main one. The view in a notebook lists them, and so does a refusal.
        """
        tables = self._display().offered
        return choose(tables, table or next(iter(tables))).to_frame()

    def plot(self, name: str = "") -> Picture:
        """A picture that a notebook shows, and whose `svg()` is the text of a file.

        Parameters
        ----------
        name : the name of another plot than the main one. The view in a notebook lists them, and so does a refusal.
        """
        if not (plots := self._display().plots):
            raise InputError(_("There is no plot of this. Its figures are in to_frame()."))
        return choose(plots, name or next(iter(plots)))()

    @cached_property
    def _by_id(self) -> dict[str, Part]:
        return dict(self._parts())

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {fold(name): name for name in self._by_id}

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and fold(name) in self._spellings

    def __getitem__(self, name: str) -> Part:
        """The part with this id, in any letter case."""
        if not isinstance(name, str):
            raise KeyError(_("An id is a text, and {name} is not.").format(name=repr(name)))
        # A template tries result["warnings"] before result.warnings, so an event of that name would hide them.
        if hasattr(type(self), name) or name in vars(self):
            cause = _("{name} is an attribute: write .{name} for that, or for the id write it in capitals.")
            raise KeyError(cause.format(name=name))
        if name not in self:
            raise KeyError(self._unknown(name))
        return self._by_id[name if name in self._by_id else self._spellings[fold(name)]]

    def _unknown(self, name: str) -> str:
        from difflib import get_close_matches  # which only a slip needs

        near = [self._spellings[each] for each in get_close_matches(fold(name), self._spellings)]
        sentences = [
            _("Nothing here has the id {name}.").format(name=quoted(name)),
            *([_("The nearest are {ids}.").format(ids=listing(near))] if near else []),
            _("The ids are {ids}.").format(ids=listing(self._by_id)),
        ]
        return " ".join(sentences)

    def __repr__(self) -> str:
        return self._display().text()

    def _repr_html_(self) -> str:
        return self._display().html()
