"""The workbook's charts. They read the data sheets, so they follow a sort or a filter."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.drawing.line import LineProperties

from fuzzy.plots.styles import SERIES
from reports.report import Report
from reports.sheets import ACCENT
from riskmodel.consequences.results import Curve
from tabular.text import clean

MOST_BARS = 15


def add_charts(book: Workbook, report: Report) -> None:
    if charts := list(_charts(book, report)):
        sheet = book.create_sheet("Charts", 1)
        sheet.sheet_view.showGridLines, sheet.sheet_properties.pageSetUpPr.fitToPage = False, True
        for index, chart in enumerate(charts):
            chart.width, chart.height, chart.title.overlay = 20, 10, False
            chart.x_axis.delete = chart.y_axis.delete = False
            sheet.add_chart(chart, f"A{1 + 22 * index}")


def _charts(book: Workbook, report: Report) -> Iterator[Any]:
    if "Top event" in book and report.assessment:
        cuts, chart = report.assessment.solution.estimate.alpha_cuts, ScatterChart()
        for column in (2, 3):
            series = Series(
                Reference(book["Top event"], 1, 2, 1, len(cuts) + 1),
                Reference(book["Top event"], column, 2, column, len(cuts) + 1),
            )
            series.graphicalProperties.line.solidFill, series.marker.symbol, series.smooth = ACCENT, "none", False
            chart.series.append(series)
        chart.title, chart.legend, chart.y_axis.scaling.max = "The top event: how possible each probability is", None, 1
        chart.x_axis.scaling.logBase, chart.x_axis.number_format, chart.y_axis.crosses = 10, "0E+00", "min"
        yield from [chart] if cuts[-1].lower > 0 and cuts[0].lower < cuts[0].upper else []
    if report.assessment and (harm := report.assessment.harm):
        yield _curves(
            book["Individual risk"],
            [(x.label, x.transect) for x in harm.cases],
            "Individual risk a year, by distance in m",
        )
        if societal := [(x.label, x.societal) for x in harm.cases if x.societal]:
            yield _curves(book["F-N"], societal, "Frequency a year of N or more deaths", has_steps=True)
    if report.aggregation and (
        count := sum(bool(x.estimate and x.estimate.probability) for x in report.aggregation.events)
    ):
        bars = _bars(book["Basic events"], 5, count, "The most probable basic events")
        bars.y_axis.scaling.logBase, bars.y_axis.scaling.max, bars.x_axis.crosses = 10, 1, "min"
        yield bars
    if "Importance" in book and report.assessment:
        yield _bars(
            book["Importance"],
            3,
            len(report.assessment.solution.importance),
            "The most important causes (Fussell-Vesely)",
        )
    if report.consensus:
        rounds, last = BarChart(), len(report.consensus) + 1
        rounds.add_data(Reference(book["Rounds"], 4, 1, 7, last), titles_from_data=True)
        rounds.set_categories(Reference(book["Rounds"], 1, 2, 1, last))
        rounds.title = "Questions by round"
        yield rounds


def _curves(sheet: Any, curves: Sequence[tuple[str, Curve]], title: str, *, has_steps: bool = False) -> Any:
    """On logarithmic axes, so each leaves out its points at 0. The sheet holds them one after the other."""
    chart, start = ScatterChart(), 2
    top = 10.0 ** math.ceil(math.log10(max(max(curve.highest) for _label, curve in curves) or 1))
    floor = top / 1e5
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = floor, top
    for colour, (label, curve) in zip(cycle(x[1:] for x in SERIES), curves):
        if rows := [
            start + n for n, (x, y) in enumerate(zip(curve.x, curve.value, strict=False)) if x >= 1 and y > floor
        ]:
            across, up = (Reference(sheet, x, rows[0], x, rows[-1]) for x in (2, 3))
            series = Series(up, across, title=clean(label))
            series.marker.symbol, series.smooth = "circle" if has_steps else "none", False
            series.marker.graphicalProperties.solidFill = series.graphicalProperties.solidFill = colour
            series.graphicalProperties.line = (
                LineProperties(noFill=True) if has_steps else LineProperties(solidFill=colour)
            )
            chart.series.append(series)
        start += len(curve.x)
    chart.title, chart.y_axis.number_format, chart.x_axis.number_format = title, "0E+00", "0"
    for axis in (chart.x_axis, chart.y_axis):
        axis.scaling.logBase, axis.crosses = 10, "min"
    return chart


def _bars(sheet: Any, column: int, count: int, title: str) -> Any:
    chart, last = BarChart(), min(count, MOST_BARS) + 1
    chart.add_data(Reference(sheet, column, 2, column, last))
    chart.set_categories(Reference(sheet, 1, 2, 1, last))
    chart.title, chart.legend, chart.series[0].graphicalProperties.solidFill = title, None, ACCENT
    return chart
