"""Distances and deaths that were computed elsewhere, as a table."""

from collections.abc import Callable, Iterable

from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import Entries, Entry, Fault, row_id
from tabular import Layout, Source, read_table

ZONES = Layout(
    "zones",
    columns={
        "outcome": [],
        "weather": ["weather class"],
        "lethality": ["fatality level", "probability of death"],
        "distance": ["radius", "effect distance"],
        "metres": ["meters", "distance (m)", "radius (m)", "effect distance (m)"],
        "fatalities": ["deaths"],
    },
    required=[["outcome", "lethality", "distance"], ["outcome", "lethality", "metres"]],
)


def with_zones(
    entries: Entries, source: Source | str, faults_of: Callable[[Entries], Iterable[Fault]], notes: list[str]
) -> Entries:
    """The table's rows take the place of all the zones. `faults_of` checks the outcome against the model."""
    table, rows = read_table(source, ZONES), {}
    for number, row in enumerate(table.rows, start=1):
        texts = {key: row[key] for key in SECTIONS["zones"].inputs}
        for key, column, unit in (
            ("lethality", "lethality", ""),
            ("fatalities", "fatalities", ""),
            ("distance", "metres", " m"),
        ):
            if row[column] and (value := table.number(row, column)) is not None:
                texts[key] = f"{value:.12g}{unit}"
        rows[Entry("zones", row_id("zones", number), tuple(each for each in texts.items() if each[1]))] = row
    table.check()
    found = (*(entry for entry in entries if entry.section != "zones"), *rows)
    for entry, cause in faults_of(found):
        table.complain(rows.get(entry), None, cause)
    table.check()
    notes += table.notes
    return found
