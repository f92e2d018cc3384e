"""The workbook of 200 experts × 1,000 events, beside a bare dump of its cells: `python -m benchmarks.workbook`."""

import io
import resource
from functools import partial

from openpyxl import Workbook, load_workbook

from benchmarks import site
from benchmarks.timing import print_machine, timed


def dump(sheets: dict[str, list[tuple[object, ...]]]) -> None:
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(io.BytesIO())


if __name__ == "__main__":
    print_machine()
    site.set_up()
    from elicitation.rounds import rounds
    from elicitation.runtime import jobs
    from reports import stored
    from reports.workbook import workbook

    rounds.close(round_ := site.answered_round(site.study_of(200, 1_000)))
    jobs.perform_queued(round_.study)
    reading, report = timed(partial(stored.report, stored.Subject.of(round_), answers=True), 1)
    writing, content = timed(partial(workbook, report), 2)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cells = {x.title: list(x.values) for x in load_workbook(io.BytesIO(content), read_only=True).worksheets}
    bare = timed(partial(dump, cells), 2)[0]
    count = sum(value is not None for rows in cells.values() for row in rows for value in row)
    print(f"{count:,} cells in {len(cells)} sheets. The bare dump takes {bare:.1f} s.")
    print(
        f"Writing: {writing:.1f} s, {writing / bare:.2f} ×. With reading the database: "
        f"{(reading + writing) / bare:.2f} ×."
    )
    print(f"Peak memory, with making and computing the study: {memory:.0f} MB")
