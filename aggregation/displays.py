"""How answers, aggregations, comparisons and Cooke's model show themselves in Python. They need no Django."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from aggregation import plots
from aggregation.methods import METHODS, SUBJECTS, AggregationResult, Comparison, CookeResult, Estimates, Ratings
from aggregation.methods.answers.tables import confidences_table, estimates_table, history_table, ratings_table
from aggregation.methods.comparison.shifts import event_spreads
from aggregation.methods.comparison.tables import event_ranges_table, shifts_table, side_by_side_table
from aggregation.methods.cooke.fitting import SCHEMES
from aggregation.methods.cooke.tables import calibration_table, quantiles_table
from aggregation.methods.results import title
from aggregation.methods.tables import events_table, weights_table
from fuzzy.notation import TIME_BASES
from fuzzy.plots.membership import scale_plot
from fuzzy.tables.display import Display, Fact, Picture
from tabular import Caveat
from tabular.wording import gettext as _
from tabular.wording import listing

_MOST_BARS = 20


def of_ratings(ratings: Ratings) -> Display:
    facts = list(_panel(ratings))
    if ratings.confidences:
        facts.append((_("Confidences"), _("stated, and kept in a table of their own")))
    tables = {"answers": ratings_table(ratings), "confidences": confidences_table(ratings)}
    return Display(_("Ratings"), facts, tables, "answers", {"scale": partial(scale_plot, ratings.scale)})


def of_estimates(estimates: Estimates) -> Display:
    return Display(_("Estimates"), list(_panel(estimates)), {"answers": estimates_table(estimates)}, "answers")


def of_history(rounds: Mapping[int, Ratings | Estimates]) -> Display:
    facts = [(_("Rounds"), listing(map(str, rounds)))]
    if rounds:
        facts += [(_("{name} in the last round").format(name=x), y) for x, y in _panel(rounds[max(rounds)])]
    return Display(_("History"), facts, {"answers": history_table(rounds)}, "answers")


def _panel(answers: Ratings | Estimates) -> Iterator[Fact]:
    yield _("Events"), str(len(answers.answers))
    yield _("Experts"), str(len(answers.experts))
    if isinstance(answers, Ratings):
        yield _("Scale"), f"{answers.scale.name} ({', '.join(term.label for term in answers.scale.terms)})"
    elif seeds := int(answers.seeds.sum()):
        yield _("Seed questions among them"), str(seeds)


def of_aggregation(result: AggregationResult) -> Display:
    facts = [*result.facts, (_("Events"), str(len(result.events))), (_("Experts"), str(len(result.weights)))]
    tables = {"events": events_table(result), "weights": weights_table(result, result.inputs)}
    drawn: dict[str, Callable[[], Picture]] = {}
    if (first := next(iter(result.ranked()), None)) and first.estimate:
        facts.append((_("Most probable {basis}").format(basis=_(TIME_BASES[result.time_basis])), first.summary))
        drawn["events"] = partial(plots.events_plot, result, _MOST_BARS)
    if anchors := plots.anchors_plot(result):
        drawn["anchors"] = lambda: anchors
    return Display(_("Aggregation"), facts, tables, "events", drawn, result.warnings)


def of_comparison(comparison: Comparison) -> Display:
    facts = [
        (_("Compared with"), title(comparison.base.settings)),
        (_("Cases"), listing((each.name for each in comparison.variants), 15)),
    ]
    warnings = [Caveat("refused-case", f"{x.title}: {x.refusal}") for x in comparison.variants if x.refusal]
    methods = (METHODS[x] for x in dict.fromkeys(x.settings.method for x in (comparison.base, *comparison.variants)))
    warnings += [Caveat(x.caveat.code, f"{_(x.title)}: {_(x.caveat.message)}") for x in methods if x.caveat]
    tables = {
        "events": side_by_side_table(comparison),
        "cases": shifts_table(comparison),
        "ranges": event_ranges_table(comparison),
    }
    drawn = {"ranges": partial(_ranges_plot, comparison)}
    heading = _("Comparison: {subject}").format(subject=_(SUBJECTS[comparison.subject].title).lower())
    return Display(heading, facts, tables, "cases ranges", drawn if tables["ranges"].rows else {}, warnings)


def _ranges_plot(comparison: Comparison) -> Picture:
    spreads = event_spreads(comparison)
    caption = _("The dot is the probability as computed, and the line spans the cases that suit decisions.")
    if len(spreads) > _MOST_BARS:
        cut = _("These are the {shown} most probable of {count} events.")
        caption += " " + cut.format(shown=_MOST_BARS, count=len(spreads))
    return replace(plots.comparison_plot(spreads[:_MOST_BARS]), caption=caption)


def of_cooke(result: CookeResult) -> Display:
    pool = result.decision_maker
    scores = _("calibration {calibration:.4g}, information {information:.4g}").format_map(vars(pool))
    facts = [(_("Weights"), _(SCHEMES[result.scheme])), (_("Decision maker"), scores)]
    facts += [(_("Cut-off"), f"{result.alpha:.4g}")] if result.alpha else []
    tables = {"experts": calibration_table(result), "items": quantiles_table(result)}
    drawn = {"weights": partial(plots.performance_plot, result)}
    return Display(_("Cooke’s classical model"), facts, tables, "experts items", drawn, result.warnings)
