"""How models, solutions, assessments and harm show themselves in Python. They need no Django."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from fuzzy import Ranged
from fuzzy.notation import TIME_BASES, amount, between, chance, scientific
from fuzzy.plots.membership import membership_plot
from fuzzy.plots.svg import Diagram
from fuzzy.tables.display import Display, Fact, Picture
from fuzzy.tables.table import ResultTable
from riskmodel.consequences.results import HarmResult
from riskmodel.drawing.diagrams import diagrams_of, draw_diagram
from riskmodel.drawing.fault_tree import draw
from riskmodel.drawing.harm import harm_plots
from riskmodel.drawing.top_event import top_membership_plot, top_spread_plot
from riskmodel.engine import AssessmentResult, Model, Solution
from riskmodel.tables import bowtie, harm, tree
from riskmodel.tables.model import model_table
from riskmodel.tables.sensitivity import by_expert_table
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

Plots = dict[str, Callable[[], Picture]]


def of_model(model: Model) -> Display:
    structure = model.structure
    counts = {
        _("Gates"): structure.gates,
        _("Events"): model.inputs,
        _("Events that the experts are asked about"): model.questions,
        _("Dependences and common causes"): structure.links,
        _("Outcomes"): model.outcomes,
    }
    facts = [(_("Title"), model.title)] if model.title else []
    facts.append((_("Top event"), _named(top := model.tree.find_top(model.top), model.label_of(top))))
    facts += [(name, str(len(parts))) for name, parts in counts.items() if parts]
    facts.append((_("Time basis"), _(TIME_BASES[model.time_basis]) if model.time_basis else _("not stated")))
    facts += [(_("Acceptable below"), amount(structure.limit))] if structure.limit else []
    title = model.bowtie.kind_wording if model.bowtie else _("Fault tree")
    return Display(title, facts, {"nodes": model_table(model)}, "nodes", _diagrams(model))


def of_solution(solution: Solution) -> Display:
    ranged = Ranged.of(solution.estimate, is_vague=solution.top.probability is None)
    facts = [*_top_event(solution, ranged, _("Probability")), *_analyses(solution)]
    plots: Plots = {"membership": partial(membership_plot, solution.estimate)}
    return Display(_("Solution"), facts, _tree_tables(solution), "gates cut_sets importance", plots, solution.warnings)


def of_assessment(result: AssessmentResult, model: Model | None = None) -> Display:
    """With its `model` it also has the diagrams, and all that a bow-tie says of its barriers."""
    facts = [*_top_event(result.solution, result.ranged, bowtie.likelihood_heading(result))]
    facts += [*_analyses(result.solution), *_judgement(result)]
    doubts = [(_("Doubt"), each.message) for each in (result.verdict.open_doubts if result.verdict else ())]
    tables = _bowtie_tables(result, model) if result.bowtie else {}
    tables |= _tree_tables(result.solution) | {"top": tree.top_table(result), "experts": by_expert_table(result)}
    shown = "situations outcomes risks barriers" if result.bowtie else "gates"
    plots: Plots = {"spread": lambda: spread} if (spread := top_spread_plot(result)) else {}
    plots["membership"] = partial(top_membership_plot, result)
    plots |= _diagrams(model, result) if model else {}
    if result.harm:
        harmed = of_harm(result.harm)
        tables, plots, doubts = tables | {**harmed.tables}, plots | {**harmed.plots}, [*doubts, *harmed.doubts]
    return Display(_("Assessment"), facts, tables, f"{shown} cut_sets importance harm", plots, result.warnings, doubts)


def of_harm(result: HarmResult) -> Display:
    """Its further tables are named like their sheets in the workbook."""
    tables: dict[str, ResultTable] = {"cases": harm.cases_table(result)}
    tables |= {re.sub(r"\W", "_", each.name.lower()): each for each in harm.harm_tables(result)}
    facts = [
        (_("Cases"), listing(quoted(each.id) for each in result.cases)),
        (_("Note"), harm.summary(result).note),
        (_("Warnings"), _("Those on the consequence models stand with the assessment.")),
    ]
    plots: Plots = {name: partial(_itself, plot) for name, plot in harm_plots(result).items()}
    doubts = [(_("Doubt on the risk to people"), each.message) for each in result.doubts]
    return Display(_("Harm"), facts, tables, "harm", plots, doubts=doubts)


def _itself(picture: Picture) -> Picture:
    return picture


def _named(name: str, label: str) -> str:
    return f"{name} ({label})" if label and label != name else name


def _top_event(solution: Solution, ranged: Ranged, measure: str) -> Iterator[Fact]:
    top = solution.top
    yield _("Top event"), _named(top.id, top.label)
    yield measure, ranged.value_text
    if top.probability is not None and top.lower < top.upper:
        yield _("Over the intervals and open dependences alone"), between(top.lower, top.upper, 3)
    if ranged.is_wide:
        yield _("Possible"), ranged.possible_text


def _analyses(solution: Solution) -> Iterator[Fact]:
    if solution.cut_sets:
        yield _("Minimal cut sets"), f"{solution.cut_sets.count:,}"
    if samples := solution.samples:
        words = _("{count:,}, with the mean {mean} and 90 % from {range}")
        ends = between(samples.p05, samples.p95, 3)
        yield _("Samples"), words.format(count=samples.count, mean=scientific(samples.mean, 3), range=ends)


def _judgement(result: AssessmentResult) -> Iterator[Fact]:
    """The verdict comes last, so that its doubts follow it."""
    spread = result.spread if result.spread and result.spread.is_wide else None
    if spread:
        yield _("{range}, 5 to 95 %").format(range=result.range_name), spread.wording
    if result.evidence:
        yield _("Interval of the evidence"), between(*result.evidence)
    if result.risk_level:
        yield _("Highest risk level"), result.risk_level
    if verdict := result.verdict:
        words = _("{criterion}; acceptable below {limit}")
        yield _("Criterion"), words.format(criterion=verdict.criterion_wording, limit=amount(verdict.limit))
        if spread:
            yield _("Chance of reaching that limit"), chance(spread.above_limit)
        rank = _("; rank {rank} of 5").format(rank=verdict.rank) if verdict.rank else ""
        yield _("Verdict"), verdict.summary + rank


def _tree_tables(solution: Solution) -> dict[str, ResultTable]:
    return {
        "nodes": tree.nodes_table(solution),
        "gates": tree.gates_table(solution),
        "importance": tree.importance_table(solution),
        "cut_sets": tree.cut_sets_table(solution),
    }


def _bowtie_tables(result: AssessmentResult, model: Model | None) -> dict[str, ResultTable]:
    structure = model.bowtie if model else None
    return {
        "outcomes": bowtie.outcomes_table(result),
        "situations": bowtie.situations_table(result),
        "risks": bowtie.risks_table(result, structure),
        "threats": bowtie.threats_table(result, structure),
        "barriers": bowtie.barriers_table(result, structure),
        **({"sequences": bowtie.sequences_table(result, structure)} if structure else {}),
    }


def _diagrams(model: Model, result: AssessmentResult | None = None) -> Plots:
    def drawn(name: str) -> Diagram:
        if model.bowtie:
            return Diagram(name, draw_diagram(name, model.bowtie, result))
        return Diagram(name, draw(model.tree, model.tree.find_top(model.top), result.solution if result else None))

    return {name: partial(drawn, name) for name in (diagrams_of(model.bowtie) if model.bowtie else [model.kind])}
