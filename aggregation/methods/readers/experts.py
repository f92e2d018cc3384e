"""The tables that say how to weight the experts: the experts, the score table and the pairwise preferences."""

import re
from collections.abc import Sequence
from dataclasses import replace

from aggregation.methods.readers.side_tables import agreed_weights, mixes_percentages, tables_on
from aggregation.methods.readers.words.assembling import Assembly
from aggregation.methods.readers.words.finding import find_ratings
from aggregation.methods.readers.words.layout import WEIGHT_HEADINGS
from aggregation.methods.readers.words.terms import Vocabulary
from aggregation.methods.weights.preferences import Preference
from elicitation.panel import profiles
from elicitation.panel.profiles import SCORE_TABLE, Level, Profile, ScoreTable
from fuzzy.intuitionistic import STANDINGS
from tabular import File, InputError, Layout, Row, Source, Table, choose, fold, read_table
from tabular.reading.sheets import sheets_of
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

EXPERTS = Layout(
    "experts",
    columns={
        "expert": ["expert id"],
        "name": [],
        "weight": WEIGHT_HEADINGS,
        "standing": ["standings"],
        **profiles.COLUMNS,
    },
    required=[["expert"], ["name"]],
    other_sheet_name="weights",
    summarised=["expert", "name"],
)
SCORES = Layout(
    "scores", columns={"criterion": [], "level": [], "score": []}, required=[["criterion", "level", "score"]]
)
PREFERENCES = Layout(
    "preferences",
    columns={
        "expert": ["expert id"],
        "first": [],
        "second": [],
        "mu": ["μ", "membership"],
        "nu": ["ν", "non-membership"],
        "mu_phase": ["μ phase"],
        "nu_phase": ["ν phase"],
    },
    required=[["expert", "first", "second", "mu", "nu"], ["first", "second", "mu", "nu", "expert"]],
    implied=["expert"],
    summarised=["expert"],
)


def _rows(file: File, experts: Sequence[str], notes: list[str] | None) -> tuple[Table, dict[str, Row]]:
    """The row of each of these experts."""
    table = read_table(file, EXPERTS)
    rows = {fold(name): row for name, row in table.by_name("expert" if "expert" in table.columns else "name").items()}
    for expert in experts:
        if fold(expert) not in rows:
            table.complain(None, None, _("{expert} has ratings but no row here").format(expert=quoted(expert)))
    if notes is not None:
        notes += table.notes
        raters = set(map(fold, experts))
        if idle := [row["expert"] or row["name"] for key, row in rows.items() if key not in raters]:
            notes.append(_("{file}: there are no ratings by {experts}.").format(file=table.file, experts=listing(idle)))
    return table, {expert: rows[fold(expert)] for expert in experts if fold(expert) in rows}


def read_weights(file: File, experts: Sequence[str], notes: list[str] | None = None) -> dict[str, float]:
    """The `weight` of each of these experts, from an experts table or beside their ratings; empty if there is none.

    Parameters
    ----------
    file : a path, an open file or a DataFrame.
    experts : the names of those who answered, such as `ratings.experts`.
    notes : a list that is given the remarks on how the file was read.

    >>> import pandas as pd
    >>> read_weights(pd.DataFrame({"expert": ["Bo", "ana"], "weight": [1, 3]}), ["Ana", "Bo"])
    {'Ana': 3.0, 'Bo': 1.0}
    """
    source, remarks = Source.of(file), list[str]()
    try:
        weights = _weights_in_a_column(source, experts, remarks)
    except InputError:
        if weights := _weights_elsewhere(source, experts):
            return weights
        raise
    if notes is not None:
        notes += remarks
    return weights or _weights_elsewhere(source, experts)


def _weights_elsewhere(source: Source, experts: Sequence[str]) -> dict[str, float]:
    """In a row of a table of ratings, or in a small table beside it. Empty unless each of these experts has one."""
    try:
        tables = [table for sheet in sheets_of(source, EXPERTS) for table in tables_on(sheet, has_answers=True)]
        found = agreed_weights(tables) if tables else _weights_beside_ratings(replace(source, readings={}))
    except InputError:
        return {}
    weights = {expert: found[fold(expert)] for expert in experts if fold(expert) in found}
    return weights if len(weights) == len(experts) and any(weights.values()) else {}


def _weights_beside_ratings(source: Source) -> dict[str, float]:
    """Those of the last round, by folded name."""
    assembly, (reading, found) = Assembly(), find_ratings(source, Vocabulary(None, {}))
    for roles in found:
        assembly.add(roles, None)
    last = next(reversed(assembly.rounds().values()), None)
    if not last or last.problems or last.has_mixed_weights or any(block.problems for block in reading.blocks):
        return {}
    return {fold(expert): weight for expert, weight in last.weights.items()}


def _weights_in_a_column(source: Source, experts: Sequence[str], notes: list[str]) -> dict[str, float]:
    table, rows = _rows(source, experts, notes)
    weights = {}
    if "weight" in table.columns:
        weights = {expert: table.amount(row, "weight") or 0.0 for expert, row in rows.items()}
        if mixes_percentages([row["weight"] for row in rows.values()]):
            table.complain(None, "weight", _("some weights have a percent sign, and others have none"))
        if not table.problems and not any(weights.values()):
            table.complain(None, "weight", _("every expert who gave ratings has the weight 0"))
    table.check()
    return weights


def read_profile_scores(
    file: File, experts: Sequence[str], scores: ScoreTable = SCORE_TABLE, notes: list[str] | None = None
) -> dict[str, float]:
    """Score the `position`, `years` and `education` of each of these experts.

    Parameters
    ----------
    file : a path, an open file or a DataFrame, with a row for each expert.
    experts : the names of those who answered, such as `ratings.experts`.
    scores : what `read_score_table` gave. By default it is the built-in table.
    notes : a list that is given the remarks on how the file was read.

    >>> import pandas as pd
    >>> scores = read_score_table(pd.DataFrame({"criterion": "years", "level": [0, 10], "score": [1, 3]}))
    >>> read_profile_scores(pd.DataFrame({"expert": ["Ana", "Bo"], "years": [25, 4]}), ["Ana", "Bo"], scores)
    {'Ana': 3.0, 'Bo': 1.0}
    """
    table, rows = _rows(file, experts, notes)
    if absent := [name for name in profiles.CRITERIA if scores.of(name) and name not in table.columns]:
        cause = _("profile weights need the columns {columns}").format(columns=listing(absent))
        raise InputError(table.problem(table.header_row, None, cause))
    found = {}
    for expert, row in rows.items():
        try:
            found[expert] = scores.score(Profile.of_row(table, row))
        except InputError as error:
            table.complain(row, None, str(error))
    table.check()
    return found


def read_standings(file: File, experts: Sequence[str], notes: list[str] | None = None) -> dict[str, tuple[str, ...]]:
    """The words in each expert's `standing`; several ratings are separated by semicolons, commas or bars.

    Parameters
    ----------
    file : a path, an open file or a DataFrame, with a row for each expert.
    experts : the names of those who answered, such as `ratings.experts`.
    notes : a list that is given the remarks on how the file was read.

    >>> import pandas as pd
    >>> read_standings(pd.DataFrame({"expert": ["Ana"], "standing": ["Important; medium"]}), ["Ana"])
    {'Ana': ('important', 'medium')}
    """
    table, rows = _rows(file, experts, notes)
    if "standing" not in table.columns:
        raise InputError(table.problem(table.header_row, None, _("intuitionistic weights need a column “standing”")))
    found = {}
    for expert, row in rows.items():
        found[expert] = tuple(filter(None, map(fold, re.split("[;,|]", row["standing"])))) or ("",)
        try:
            for word in found[expert]:
                choose(STANDINGS, word)
        except InputError as error:
            table.complain(row, "standing", str(error))
    table.check()
    return found


def read_score_table(file: File, notes: list[str] | None = None) -> ScoreTable:
    """Read `criterion,level,score`: the points that a profile earns.

    Parameters
    ----------
    file : a path, an open file or a DataFrame.
    notes : a list that is given the remarks on how the file was read.

    >>> import pandas as pd
    >>> table = read_score_table(pd.DataFrame({"criterion": ["position"], "level": ["Operator"], "score": [2]}))
    >>> [(each.level, each.score) for each in table.levels]
    [('Operator', 2.0)]
    """
    table = read_table(file, SCORES)
    levels = []
    for row in table.rows:
        criterion = next((x for x, others in profiles.COLUMNS.items() if fold(row["criterion"]) in others), None)
        try:
            levels.append(Level(criterion or fold(row["criterion"]), row["level"], table.amount(row, "score") or 0))
        except InputError as error:
            table.complain(row, None, str(error))
    table.check()
    if notes is not None:
        notes += table.notes
    try:
        return ScoreTable(tuple(levels))
    except InputError as error:
        raise InputError(table.problem(None, None, str(error))) from error


def read_preferences(file: File, experts: Sequence[str], notes: list[str] | None = None) -> tuple[Preference, ...]:
    """Read `expert,first,second,mu,nu` and optionally `mu_phase,nu_phase`. A row with no numbers is a skipped pair.

    Parameters
    ----------
    file : a path, an open file or a DataFrame.
    experts : the names of those who answered, such as `ratings.experts`.
    notes : a list that is given the remarks on how the file was read.

    >>> import pandas as pd
    >>> pairs = pd.DataFrame({"expert": ["Ana"], "first": "Leak", "second": "Spark", "mu": 0.6, "nu": 0.3})
    >>> [(each.first, each.mu) for each in read_preferences(pairs, ["Ana"])]
    [('Leak', 0.6)]
    """
    table = read_table(file, PREFERENCES)
    known = {fold(expert): expert for expert in experts}
    names: dict[str, str] = {}
    seen: dict[tuple[str, frozenset[str]], Row] = {}
    found = []
    strangers: dict[str, list[Row]] = {}
    for row in table.rows:
        given = [column for column in ("mu", "nu", "mu_phase", "nu_phase") if row[column] not in ("", "-", "–")]
        if not given:
            continue
        if blank := [column for column in ("expert", "first", "second") if not row[column]]:
            table.complain(row, blank[0], _("the cell is empty"))
            continue
        first, second = (names.setdefault(fold(row[column]), row[column]) for column in ("first", "second"))
        if (earlier := seen.setdefault((fold(row["expert"]), frozenset((first, second))), row)) is not row:
            table.complain(row, None, _("this pair is already in row {row}").format(row=earlier.number))
        numbers = {column: table.number(row, column) for column in dict.fromkeys(["mu", "nu", *given])}
        if fold(row["expert"]) not in known:
            strangers.setdefault(row["expert"], []).append(row)
        elif None not in numbers.values():
            try:
                found.append(Preference(known[fold(row["expert"])], first, second, **numbers))  # type: ignore[arg-type]
            except InputError as error:
                table.complain(row, None, str(error))
    for stranger, rows in strangers.items():
        # Too few rows for an expert of their own: leaving them out would change a real expert's weight.
        if len(rows) < len(names) - 1:
            table.complain(rows[0], "expert", _("{name} is none of the experts").format(name=quoted(stranger)))
    if not found and not table.problems:
        cause = _("there is no comparison by any of the experts ({experts})")
        table.complain(None, None, cause.format(experts=listing(experts)))
    table.check()
    if notes is not None:
        notes += table.notes
        if strangers:
            note = _("{file}: the comparisons of {experts}, who are not among the experts, are not used.")
            notes.append(note.format(file=table.file, experts=listing(strangers)))
    return tuple(found)
