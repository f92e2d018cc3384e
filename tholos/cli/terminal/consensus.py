"""Consensus by round as text for a terminal."""

import textwrap
from collections.abc import Mapping

from elicitation.consensus import Rules, Summary
from elicitation.consensus.tables import findings_table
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
    output.result(findings_table(summary), "id view agreed changed wilcoxon_p settled")
    print()
