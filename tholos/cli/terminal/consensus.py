"""Consensus by round as text for a terminal."""

import textwrap
from collections.abc import Mapping

from elicitation.consensus import Finding, Rules, Summary
from fuzzy.notation import percent
from tholos.cli.terminal import output


def show(summaries: Mapping[int, Summary], rules: Rules) -> None:
    for number, summary in summaries.items():
        _show_round(number, summary)
    print(textwrap.fill(" ".join(rules.wording), 100), end="\n\n")
    print(textwrap.fill(" ".join(summaries[max(summaries)].advice), 100))


def _show_round(number: int, summary: Summary) -> None:
    counts = ", ".join(f"{count} {name}" for name, count in summary.counts.items())
    print(f"Round {number}: {summary.experts} experts, {len(summary.findings)} questions; {counts}.")
    if found := summary.concordance:
        print(
            f"Kendall’s W {found.w:.3f}, χ² {found.chi_squared:.1f}, p {found.p:.2g}, among the "
            f"{found.experts} who rated all."
        )
    if summary.attrition:
        print(f"Since the round before, {summary.attrition.left} left and {summary.attrition.stayed} stayed.")
    print()
    output.table(
        ["Question", "n", "Median", "Spread", "Agreed", "Changed", "Wilcoxon p", "Settled"],
        list(map(_row, summary.findings)),
    )
    print()


def _row(finding: Finding) -> list[str]:
    words, moved = {True: "yes", False: "no", None: "–"}, finding.movement
    movement = [percent(moved.changed), f"{moved.p:.2g}"] if moved else ["–", "–"]
    return [
        finding.item.id,
        str(finding.overall.count),
        finding.view,
        finding.spread,
        words[finding.agreed],
        *movement,
        words[finding.settled],
    ]
