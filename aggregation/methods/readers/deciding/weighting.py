"""The rows and columns of a wide table that speak of the experts: their weights, and their groups."""

import re
from collections.abc import Sequence

from aggregation.methods.readers import names
from aggregation.methods.readers.side_tables import are_proportional, parse_weights
from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.roles import Roles
from tabular.numbers import is_number
from tabular.reading.account import Column
from tabular.reading.words import may_be_weight
from tabular.wording import gettext as _

_WEIGHT_IN_HEADING = re.compile(r"[(\[](?:(?P<name>w[a-z]*) ?[=: ] ?)?(?P<number>[\d.,]+ ?%?)[)\]]$", re.IGNORECASE)


def _are_shares(roles: Roles, cells: Sequence[str]) -> bool:
    """Whether they add up to one, as weights under any name do."""
    if len(cells) < 2 or not is_number(cells[0]) or cells[0].isdecimal():
        return False
    try:
        return abs(sum(parse_weights(cells, roles.block.sheet)) - 1) < 0.02
    except ValueError:
        return False


def _like_weights(roles: Roles, name: str, cells: Sequence[str]) -> str:
    """Why a row or a column that is not headed "Weight" may hold the weights, or "". Ratings are taken as such."""
    if _are_shares(roles, cells):
        return _("its numbers add up to one, like weights")
    is_named = may_be_weight(name) and all(map(is_number, cells)) and not all(map(roles.vocabulary.rates, cells))
    return _("its name may mean the experts’ weights") if is_named else ""


def doubt_columns(roles: Roles) -> None:
    """Where each row is an expert, "Weight" may be a criterion that they rate, and "W" their weights."""
    block = roles.block
    if (weight := block.first("weight")) and not weight.is_chosen and any(cells := block.cells(weight)):
        has_pattern = bool(names.pattern_of([column.heading for column in roles.undecided()]).kin)
        if not any(map(is_number, cells)):
            weight.role = ""
        elif not has_pattern and all(map(roles.vocabulary.rates, filter(None, cells))):
            roles.ask_about_column(weight, _("it may hold the experts’ weights, or their ratings"), "weight|answer")
    for column in () if weight or roles.is_survey else roles.undecided():
        if why := _like_weights(roles, column.heading, block.cells(column)):
            column.leave_out(why)
            roles.ask_about_column(column, why, "weight|ignore")


def find_rows_on_experts(roles: Roles) -> None:
    """Where each row is an event: a row of weights or groups, at either end of the table or just above its header."""
    block, experts = roles.block, roles.rated()
    above = [row for row in range(max(block.header[0] - 3, 0), block.header[0]) if block.sheet.rows[row]]
    edges = sorted({*block.rows[:4], *block.rows[-8:]} - block.chosen_rows)
    for row in (*above, *edges):
        _settle_row(roles, row, experts, is_within=row in edges)
    block.rows = [row for row in block.rows if row not in block.roles]
    if "weight" in block.roles.values():
        _keep_one_row_of_weights(roles, experts)
        return
    for row in (x for x in edges if x not in block.left_out):
        name = next(iter(block.across(row, block.having("event"))), "")
        if why := _like_weights(roles, name, block.across(row, experts)):
            block.leave_out({row: why})
            roles.ask_about_row(row, "", why, "weight|ignore")
    _read_headings(roles, experts)


def _read_headings(roles: Roles, experts: Sequence[Column]) -> None:
    """Numbers in them are weights if they are called so, as in "Ana (w = 3)", or add up to one."""
    found = [match for column in experts if (match := _WEIGHT_IN_HEADING.search(column.heading[-30:]))]
    if not found or len(found) < len(experts):
        return
    numbers = [match["number"] for match in found]
    if all(may_be_weight(match["name"] or "") for match in found) or _are_shares(roles, numbers):
        roles.headed_weights = {column.index: number for column, number in zip(experts, numbers, strict=True)}
    elif not all(map(str.isdecimal, numbers)):
        roles.block.notes.append(_("the numbers in the experts’ headings are not used; weights go in a row “Weight”"))


def _settle_row(roles: Roles, row: int, experts: Sequence[Column], *, is_within: bool) -> None:
    block = roles.block
    name = next(filter(None, [*block.across(row, block.having("event")), *block.across(row)]), "")
    role, cells = RATINGS.name_of(name)[0], [x for x in block.across(row, experts) if x and x != name]
    are_ratings = all(map(roles.vocabulary.rates, cells))
    if role == "weight" and cells and all(map(is_number, cells)):
        block.roles[row] = role
        if are_ratings and is_within and roles.key and not names.pattern_of(block.cells(roles.key)).kin:
            roles.ask_about_row(row, name, _("it may hold the experts’ weights, or their ratings"), "weight|data")
    elif role == "group" and not are_ratings:
        block.roles[row] = role
    elif role in ("confidence", "remarks", "round") and cells and is_within:
        block.leave_out({row: _("no event")})


def _keep_one_row_of_weights(roles: Roles, experts: Sequence[Column]) -> None:
    """Scores, and beneath them the same as shares of one, say the same."""
    block = roles.block
    *others, last = [row for row, role in block.roles.items() if role == "weight"]
    for row in others:
        try:
            is_same = are_proportional(*(parse_weights(block.across(x, experts), block.sheet) for x in (row, last)))
        except ValueError:
            continue
        if is_same:
            del block.roles[row]
            block.left_out[row] = _("the same weights again")
