"""From a model and its probabilities to a solution or an assessment."""

from dataclasses import replace
from typing import Any

from aggregation.methods import AggregationResult, Ratings, read_ratings, with_lost_answers
from aggregation.methods.weights.matching import ByName, numbers_by_name
from fuzzy.notation import TIME_BASES
from riskmodel.engine import Budget, Change, Model, Panel, Solution
from riskmodel.engine.assessment import agreed_basis
from tabular import Caveat, File, InputError, choose, fold
from tabular.wording import gettext as _
from tabular.wording import listing
from tholos.library.notes import with_warnings
from tholos.library.results import Aggregation, Assessment, fields_of, inputs_of


@with_warnings
def assess(
    model: Model,
    probabilities: AggregationResult | ByName | None = None,
    *,
    top: str | None = None,
    limit: float | None = None,
    time_basis: str | None = None,
    severities: File | Ratings | None = None,
    cut_sets: int | None = None,
    importance: bool = False,
    samples: int = 0,
    seed: int = 0,
    budget: Budget | None = None,
    notes: list[str] | None = None,
) -> Assessment:
    """Assess a fault tree, a bow-tie or an event tree: its top event, the verdict with its doubts, and any harm.

    Parameters
    ----------
    model : what `read_model` gave.
    probabilities : what `aggregate` gave, or a Series or a dict by event. A model with all its values needs none.
    top : the gate of a fault tree that is the top event. By default it is the model's, or else the one called TOP.
    limit : the top event is acceptable below this. With none, a figure per year is judged by DNV's ranks.
    time_basis : "year", "demand" or "lifetime", where neither the model nor the aggregation says.
    severities : a table of ratings in the risk matrix's severity classes, for a bow-tie that asks for them.
    cut_sets : count the minimal cut sets, and list so many of the most probable.
    importance : whether to compute every importance measure of every event.
    samples : how many Monte Carlo samples to draw.
    seed : that of the samples.
    budget : a `riskmodel.engine.Budget`, for a tree that needs more time or memory than usual.
    notes : a list that is given the remarks, which are otherwise warnings.

    >>> import pandas as pd
    >>> import tholos
    >>> gates = pd.DataFrame({"gate": ["TOP"], "type": ["and"], "inputs": ["LEAK SPARK"]})
    >>> model = tholos.read_model(gates, pd.DataFrame({"event": ["LEAK", "SPARK"]}))
    >>> result = tholos.assess(model, {"LEAK": 0.01, "SPARK": 0.2}, limit=1e-3)
    >>> round(result["TOP"].probability, 9), result.verdict.outcome
    (0.002, 'not-acceptable')
    """
    notes = [] if notes is None else notes
    model = _with_top(model, top)
    model = model if limit is None else model.with_limit(limit)
    if model.in_frequencies and (cut_sets is not None or importance or samples):
        notes.append(_("Cut sets, importance and samples are left out, since the threats are frequencies."))
    wanted = {"cut_sets": cut_sets, "importance": importance, "samples": samples, "seed": seed, "budget": budget}
    return _assessed(model, probabilities, _severities(model, severities, notes), time_basis, notes, **wanted)


@with_warnings
def solve(
    model: Model,
    probabilities: AggregationResult | ByName | None = None,
    *,
    top: str | None = None,
    cut_sets: int | None = None,
    importance: bool = False,
    samples: int = 0,
    seed: int = 0,
    budget: Budget | None = None,
    notes: list[str] | None = None,
) -> Solution:
    """Solve a fault tree exactly. `assess` does the same, and adds the panel's range and a verdict.

    Parameters
    ----------
    model : a fault tree that `read_model` gave.
    probabilities : what `aggregate` gave, or a Series or a dict by event. A model with all its values needs none.
    top : the gate that is the top event. By default it is the model's, or else the one called TOP.
    cut_sets : count the minimal cut sets, and list so many of the most probable.
    importance : whether to compute every importance measure of every event.
    samples : how many Monte Carlo samples to draw.
    seed : that of the samples.
    budget : a `riskmodel.engine.Budget`, for a tree that needs more time or memory than usual.
    notes : a list that is given the remarks, which are otherwise warnings.

    >>> import pandas as pd
    >>> import tholos
    >>> gates = pd.DataFrame({"gate": ["TOP"], "type": ["or"], "inputs": ["A B"]})
    >>> events = pd.DataFrame({"event": ["A", "B"], "probability": [0.5, 0.25]})
    >>> tholos.solve(tholos.read_model(gates, events)).to_frame()["probability"].to_dict()
    {'TOP': 0.625, 'A': 0.5, 'B': 0.25}
    """
    if (model := _with_top(model, top)).bowtie:
        raise InputError(_("This is a bow-tie or an event tree, which assess() takes."))
    wanted = {"cut_sets": cut_sets, "importance": importance, "samples": samples, "seed": seed, "budget": budget}
    result = _assessed(model, probabilities, None, None, [] if notes is None else notes, judged=False, **wanted)
    return replace(result.solution, warnings=result.warnings)


def _with_top(model: Model, top: str | None) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"A model from read_model() is needed, not {type(model).__name__}.")
    if top is not None and model.has_one_top:
        raise InputError(_("A bow-tie or an event tree has one top event, so no other can be chosen."))
    return model if top is None else replace(model, top=model.tree.find_top(top))


def _severities(model: Model, given: File | Ratings | None, notes: list[str]) -> Ratings | None:
    if given is None:
        return None
    if not model.severity_questions:
        raise InputError(_("This model asks the experts for no severity."))
    ratings = given if isinstance(given, Ratings) else read_ratings(given, model.matrix.severity, notes=notes)
    if ratings.scale != model.matrix.severity:
        raise InputError(_("The severities were read on another scale than the model’s. Pass their table instead."))
    return ratings


def _assessed(
    model: Model,
    probabilities: AggregationResult | ByName | None,
    severities: Ratings | None,
    time_basis: str | None,
    notes: list[str],
    **wanted: Any,
) -> Assessment:
    if time_basis is not None:
        choose(TIME_BASES, time_basis)
    if (wanted["cut_sets"] or 0) < 0:
        raise InputError(_("The number of cut sets cannot be negative."))
    panel, what_if = Panel(severities=severities), list[Caveat]()
    if isinstance(probabilities, AggregationResult):
        time_basis = agreed_basis(time_basis, probabilities.time_basis)
        inputs, earlier = (
            inputs_of(probabilities),
            probabilities.earlier if isinstance(probabilities, Aggregation) else (),
        )
        panel = Panel(probabilities, inputs, severities, with_lost_answers(probabilities, earlier))
    elif probabilities is not None:
        model, what_if = _with_values(model, numbers_by_name(probabilities))
    if not (model.bowtie or panel.aggregation) and (unused := model.tree.unused_events):
        notes.append(_("No gate takes {events} as an input.").format(events=listing(unused)))
    result = model.assessed(panel, time_basis, **wanted)
    result = replace(result, warnings=(*what_if, *result.warnings))
    return Assessment(**fields_of(result), model=model, aggregation=panel.aggregation)


def _with_values(model: Model, values: dict[str, float]) -> tuple[Model, list[Caveat]]:
    """To overrule a value that the model states is a what-if, and the result must say so."""
    changes = [Change(name, value) for name, value in values.items()]
    stated = {fold(each.id) for each in model.inputs if each.notation}
    overruled = [str(each) for each in changes if fold(each.event) in stated]
    message = _("This is a what-if, and not the model as it stands: {changes}.").format(changes=listing(overruled))
    return model.with_changes(changes), [Caveat("what-if", message)] if overruled else []
