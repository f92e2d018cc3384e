"""The columns of a `Ranged` and of a `Spread`, so that every table calls their parts the same."""

from fuzzy.ranged import Ranged
from fuzzy.tables.columns import NUMBER, PRECISE_PROBABILITY, PROBABILITY, Column, Source, within
from tabular.wording import gettext as _


def point_column(key: str, heading: str, style: str = "") -> Column:
    """The point value of a `Ranged`."""
    return Column(key, heading, PRECISE_PROBABILITY, "value", lambda x: x.value_text, style)


def end_columns() -> list[Column]:
    """The ends of what a `Ranged` holds possible and most possible."""
    return [
        Column("lowest", _("Lowest possible"), PROBABILITY),
        *within(
            "most_possible",
            Column("core_lower", _("Core from"), PROBABILITY, lambda ends: ends[0]),
            Column("core_upper", _("Core to"), PROBABILITY, lambda ends: ends[1]),
        ),
        Column("highest", _("Highest possible"), PROBABILITY),
    ]


def possible_column() -> Column:
    """Those ends in words."""
    return Column("possible", _("Possible"), NUMBER, None, possible_text, "muted bare")


def possible_text(ranged: Ranged) -> str:
    """Nothing where only one value is possible."""
    return ranged.possible_text if ranged.is_wide else ""


def spread_columns(spread: Source = "spread") -> list[Column]:
    return within(
        spread,
        Column("p05", _("Spread 5 %"), PROBABILITY),
        Column("p50", _("Spread median"), PROBABILITY),
        Column("p95", _("Spread 95 %"), PROBABILITY),
        Column("mean", _("Spread mean"), PROBABILITY),
    )
