"""Every result shows itself, also one from the packages beneath `tholos`."""

import html
import io
import pickle
from functools import cache

import pandas as pd
import pytest
from defusedxml import ElementTree
from django.template import Context, Template

import tholos
from aggregation import methods
from riskmodel import engine
from tests.fuzzy.plots.reading import Drawing
from tests.support import PIPELINE, ROOT, close_to
from tests.tholos.library.support import ESTIMATES, EVENTS, GATES, RATINGS, both, estimates

SEEDS = "event,expert,q5,q50,q95,true value\nS1,Ana,1,2,3,2.5\nS1,Bo,4,5,6,2.5\n"
MARKUP = "<script>$a$"


def example(name):
    return tholos.read_model(ROOT / "examples" / name / "model.yaml")


@cache
def results():
    """Each with an id, and the column and value that its frame has for that."""
    given = methods.read_estimates(ESTIMATES)
    panel, history = methods.aggregate(given), methods.read_history(ESTIMATES)
    cavern = engine.assess_bowtie(example("salt-cavern").bowtie)
    return {
        "ratings": (methods.read_ratings(RATINGS), "A", "Bo", "FL"),
        "estimates": (given, ("B", "Cy"), "best", 0.04),
        "history in numbers": (history, ("B", 1, "Cy"), "highest", 0.044),
        "history in words": (methods.read_history([RATINGS, RATINGS.assign(Bo="Low")]), ("B", 2), "Bo", "L"),
        "fault tree": (both(), "TOP", "inputs", "A B"),
        "bow-tie": (example("tank-overfill"), "TRIP", "kind", "barrier"),
        "aggregation": (panel, "B", "probability", 0.02),
        "comparison": (methods.compare(methods.Inputs(estimates=given), panel.settings, "experts"), "A", "Ana", 0.25),
        "cooke": (methods.fit_cooke(methods.read_estimates(io.StringIO(SEEDS)), "equal"), "Bo", "weight", 0.5),
        "summary": (history.summaries()[1], "A", "median", 0.2),
        "consensus": (tholos.consensus(history), "B", "q3", 0.025),
        "solution": (engine.solve(both().tree, {"A": 0.5, "B": 0.25}), "TOP", "probability", 0.125),
        "assessment": (engine.assess(both().tree, panel), "A", "probability", 0.2),
        "comparison of an assessment": (tholos.compare(tholos.assess(both(), panel)), "A", "median", 0.2),
        "event tree": (cavern, "JET_FIRE", "likelihood", 6.5e-5 * 0.1),
        "assessed bow-tie": (tholos.assess(example("tank-overfill")), "TANK_FIRE", "situation", "As they stand"),
        "harm": (cavern.harm, "21-years", "label", "After 21 years"),
    }


KINDS = [
    *("ratings", "estimates", "history in numbers", "history in words", "fault tree", "bow-tie", "aggregation"),
    *("comparison", "cooke", "summary", "consensus", "solution", "assessment", "comparison of an assessment"),
    *("event tree", "assessed bow-tie", "harm"),
]


@pytest.mark.parametrize("kind", KINDS)
def test_the_frame_is_indexed_by_the_ids_that_a_lookup_finds(kind):
    result, row, column, value = results()[kind]
    frame = result.to_frame()
    assert frame.loc[row, column] == (value if isinstance(value, str) else close_to(value))
    assert all(name in result and result[name] for name in frame.index.get_level_values(0))
    with pytest.raises(KeyError, match="Nothing here has the id “NOBODY”"):
        result["NOBODY"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_table_and_plot_that_is_offered_can_be_made(kind):
    result = results()[kind][0]
    shown = result._display()
    assert all(len(result.to_frame(name)) == len(table.rows) > 0 for name, table in shown.offered.items())
    assert all(ElementTree.fromstring(result.plot(name)._repr_svg_()).tag.endswith("svg") for name in shown.plots)
    assert bool(shown.plots) == (kind not in ("estimates", "history in numbers", "history in words"))
    assert len(repr(result)) < 2000
    assert "<td" in result._repr_html_()


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_stays_true_not_iterable_and_can_be_pickled(kind):
    result = results()[kind][0]
    assert result
    with pytest.raises(TypeError, match="not iterable"):
        iter(result)
    assert "NOBODY" not in result
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_lookup_gives_the_part_itself():
    found = {kind: each[0] for kind, each in results().items()}
    assert found["aggregation"]["b"].spread.p95 > found["aggregation"]["b"].probability == close_to(0.02)
    assert found["history in words"]["B"] == {
        1: {"Ana": "M", "Bo": "H", "Cy": "M"},
        2: {"Ana": "M", "Bo": "L", "Cy": "M"},
    }
    assert (found["cooke"]["S1"].true_value, found["cooke"]["Bo"].bins) == (2.5, (1, 0, 0, 0))
    assert found["event tree"]["JET_FIRE"].likelihood.point == close_to(6.5e-6)
    assert found["assessed bow-tie"]["TRIP"].factor > 1
    assert found["bow-tie"]["TRIP"].inputs == ("SWITCH", "POWER")


def test_each_figure_of_a_case_stands_in_its_own_column():
    harm = results()["harm"][0]
    case, row = harm["30-years"], harm.to_frame().loc["30-years"]
    expected = {"expected_deaths": case.expected_deaths, "setback_uk-individual_1e-06": case.setbacks[0].distance}
    expected |= {f"risk_{place.id}": place.risk for place in case.places}
    assert {key: row[key] for key in expected} == {key: band.value for key, band in expected.items()}


def test_a_slip_is_answered_with_what_there_is():
    result = tholos.aggregate(estimates(LEAK=[0.1], FIRE=[0.2]))
    with pytest.raises(KeyError, match=r"The nearest are LEAK\. The ids are LEAK, FIRE\."):
        result["leek"]
    with pytest.raises(KeyError, match="An id is a text"):
        result[0]
    with pytest.raises(tholos.InputError, match="not one of events, weights"):
        result.to_frame("gates")
    with pytest.raises(tholos.InputError, match="no plot"):
        tholos.read_estimates(ESTIMATES).plot()


def test_an_event_named_like_an_attribute_hides_nothing_from_a_page():
    result = methods.aggregate(methods.read_estimates(estimates(warnings=[0.1], ranked=[0.2])))
    page = Template("{{ result.warnings.0.code }} {{ result.ranked.0.id }}").render(Context({"result": result}))
    assert page == "few-answers ranked"
    assert result["WARNINGS"].probability == close_to(0.1)


def test_an_expert_named_like_the_index_keeps_their_column():
    ratings = methods.Ratings(tholos.SCALES["qin-7"], ("A",), ("event", "Bo"), (("S", "M"),))
    assert ratings.to_frame().to_dict("index") == {"A": {"event": "S", "Bo": "M"}}


def test_every_warning_and_doubt_shows_in_the_repr_and_in_a_notebook():
    panel = tholos.aggregate(RATINGS[["Ana", "Bo"]], method="linear-as-published")
    result, cooke = tholos.assess(both(), panel), results()["cooke"][0]
    asked = example("salt-cavern").with_changes([engine.Change.parse("IGNITION", "question(IGNITION)")])
    harmed = tholos.assess(asked, tholos.aggregate(estimates(IGNITION=[1e-5, 1e-5, 0.9]), method="median"))
    for shown, caveats in (
        (panel, panel.warnings),
        (cooke, cooke.warnings),
        (result, result.warnings),
        (result, result.verdict.doubts),
        (tholos.compare(panel), panel.warnings),
        (tholos.compare(result), result.verdict.doubts),
        (harmed, harmed.harm.doubts),
        (harmed.harm, harmed.harm.doubts),
    ):
        assert caveats
        for text in (repr(shown), html.unescape(shown._repr_html_())):
            assert all(" ".join(each.message.split()) in " ".join(text.split()) for each in caveats)


def test_an_assessment_prints_its_answer():
    model = tholos.read_model(GATES, EVENTS.assign(on_demand=["no", "yes"]))
    lines = repr(tholos.assess(model, {"A": 0.2, "B": 0.02}, time_basis="year")).splitlines()
    assert lines[2:] == [
        "  Probability per year: 4.00 × 10⁻³",
        "  Criterion: DNV-RP-F107, a criterion for pipelines; acceptable below 1 × 10⁻⁵",
        "  Verdict: Not acceptable; rank 4 of 5>",
    ]


def test_no_users_text_becomes_markup():
    answers = tholos.read_estimates(estimates(A=[0.1], B=[0.1]).assign(expert=MARKUP, label=MARKUP))
    gates = pd.DataFrame({"gate": [MARKUP], "type": "and", "inputs": "A B"})
    model = tholos.read_model(gates, pd.DataFrame({"event": ["A", "B"], "label": MARKUP}))
    lone = tholos.aggregate(estimates(**{MARKUP: [0.1]}))
    for result in (answers, model, lone, tholos.assess(model, tholos.aggregate(answers))):
        pictures = "".join(result.plot(name).svg() for name in result._display().plots)
        assert "<script" not in result._repr_html_() + pictures
        assert "&lt;script&gt;" in result._repr_html_()


def test_a_long_or_wide_table_is_cut_and_says_so():
    panel = tholos.aggregate(PIPELINE / "ratings.csv")
    assert (len(repr(panel)) < 500, len(panel.to_frame())) == (True, 45)
    assert (panel._repr_html_().count("<tr>"), "the first 20 of 45 rows" in panel._repr_html_()) == (21, True)
    wide = methods.Ratings(tholos.SCALES["qin-7"], ("A",), tuple(map(str, range(99))), (("S",) * 99,))._repr_html_()
    assert (wide.count("<td"), "the first 16 of 100 columns" in wide) == (16, True)


def test_the_plots_of_quartiles_and_of_weights_put_each_figure_in_its_place():
    rated = pd.DataFrame({"Ana": [1], "Bo": [3], "Cy": [9]}, index=pd.Index(["A"], name="event"))
    plot = tholos.consensus(rated, scale="1-9").plot()
    drawn = Drawing(plot.bar_html(*plot.bars))
    assert [*drawn.xs("support"), *drawn.xs("point")] == pytest.approx([12.5, 62.5, 25])
    plot = results()["cooke"][0].plot()
    assert Drawing(plot.bar_html(plot.bars[0])).xs("point") == pytest.approx([50])
