"""What is known so far of a block of ratings."""

from dataclasses import dataclass, field

from aggregation.methods.readers.surveys import bookkeeping
from aggregation.methods.readers.words.terms import Vocabulary
from tabular import Choices
from tabular.choices import option
from tabular.reading.account import Block, Column
from tabular.sheet import letter
from tabular.wording import gettext as _
from tabular.wording import quoted

LONG = "answer"


@dataclass(eq=False)
class Roles:
    """`each_row` ends as "event", "expert" or LONG, for one answer. It stays "" if the block holds no answers.

    `is_survey` says that a survey tool wrote it. `confidence_of` maps the index of a column of answers to the column
    with their confidence, and `headed_weights` to the weight in its heading. `is_one_of_several` says that other
    files are read with this one. Beyond the empty column `gap` stands a legend.
    """

    block: Block
    vocabulary: Vocabulary
    choices: Choices
    each_row: str = ""
    is_survey: bool = False
    is_one_of_several: bool = False
    gap: int | None = None
    confidence_of: dict[int, Column] = field(default_factory=dict)
    headed_weights: dict[int, str] = field(default_factory=dict)

    @property
    def key(self) -> Column | None:
        """The column that names the rows."""
        return self.block.first("expert" if self.each_row == "expert" else "event")

    def undecided(self) -> list[Column]:
        """The columns with a heading that have no role yet."""
        return [column for column in self.block.having("") if column.heading]

    def is_rated(self, column: Column) -> bool:
        """Whether most of its first cells are answers, on any scale."""
        sample = self.block.sheet.column(column.index, self.block.rows[:200])
        rated = [self.vocabulary.may_rate(cell) for cell in sample if self.vocabulary.rates(cell) is not None]
        return 2 * sum(rated) >= len(rated) > 0

    def rated(self) -> list[Column]:
        return [
            *self.block.having("answer"),
            *(x for x in self.undecided() if not bookkeeping.is_bookkeeping(x) and self.is_rated(x)),
        ]

    def ask_about_column(self, column: Column, why: str, roles: str) -> None:
        column.is_asked = True
        is_unique = sum(each.heading == column.heading for each in self.block.columns) == 1
        name = column.heading if is_unique and len(column.heading) < 40 else letter(column.index)
        cause = _("say what this column holds, since it may not be ratings: {why}").format(why=why)
        self.block.complain(self.block.header[-1], column.name, cause, option("--column", name, roles))

    def ask_about_row(self, row: int, name: str, why: str, roles: str) -> None:
        self.block.asked_rows.add(row)
        which = _("the row {name}").format(name=quoted(name)) if name else _("this row")
        cause = _("say what {row} holds, since it may not be ratings: {why}").format(row=which, why=why)
        self.block.complain(row, None, cause, option("--row", str(row + 1), roles))
