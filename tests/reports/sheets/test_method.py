import numpy as np
import pytest
from scipy.special import expit, logit

from tests.aggregation.methods.weights.test_weightings import PREFERENCES
from tests.reports.sheets.support import EITHER, ESTIMATES, Run, about
from tests.support import close_to

ENDS = ("Support lower", "Core lower", "Core upper", "Support upper")
SCALE = "term,label,a,b,c,d\nL,Low,0,0.1,0.2,0.3\nM,Medium,0.3,0.4,0.5,0.6\nH,High,0.6,0.7,0.8,0.9\n"
RATINGS = "event,A,B,C\nX,L,L,cannot judge\nY,L,M,H\n"


def onisawa(score):
    return 10 ** (-2.301 * (1 / score - 1) ** (1 / 3))


def either(a, b):
    return a + b - a * b


@pytest.fixture(scope="module")
def numbers(tmp_path_factory):
    command = "aggregate e.csv --model g.csv --limit 0.15 --compare experts --compare methods"
    return Run(tmp_path_factory.mktemp("numbers"), command, e_csv=ESTIMATES, g_csv=EITHER)


@pytest.fixture
def words(tmp_path):
    def run(options, **files):
        command = f"aggregate r.csv --scale s.csv --score centroid {options}"
        return Run(tmp_path, command, **{"r_csv": RATINGS, "s_csv": SCALE} | files)

    return run


def test_weighted_ratings_become_ranked_probabilities(words):
    run = words("--experts w.csv", w_csv="expert,weight\nA,5\nB,3\nC,2\n")
    # Y is 0.5 Low + 0.3 Medium + 0.2 High, which is Low moved up by 0.21. Its centroid is its middle.
    corners = (0.21, 0.31, 0.41, 0.51)
    found = run.columns("Basic events", "Event", "Rank", "Answers", *"abcd", "Score", "Probability", *ENDS, "Status")
    assert found == about(
        ("Y", 1, 3, *corners, 0.36, onisawa(0.36), *map(onisawa, corners), "ok"),
        ("X", 2, 2, 0, 0.1, 0.2, 0.3, 0.15, onisawa(0.15), 0, *map(onisawa, (0.1, 0.2, 0.3)), "ok"),
    )
    halfway = [row for row in run.sheets["Fuzzy probabilities"] if row[:2] in (("Event", "Alpha"), ("Y", 0.5))]
    assert halfway == about(("Event", "Alpha", "Lower", "Upper"), ("Y", 0.5, onisawa(0.26), onisawa(0.46)))
    assert run.sheets["Weights"] == about(("Expert", "Weight"), ("A", 0.5), ("B", 0.3), ("C", 0.2))
    assert run.sheets["Ratings"] == [("Event", *"ABC"), ("X", "L", "L", "cannot judge"), ("Y", "L", "M", "H")]
    assert run.sheets["Scale"][:3:2] == [("Term", "Label", *"abcd"), ("M", "Medium", 0.3, 0.4, 0.5, 0.6)]


def test_each_weighting_shows_what_its_weights_came_from(words):
    scores = "criterion,level,score\nposition,Chief,5\nposition,Fitter,1\nyears,0,1\neducation,School,2\n"
    panel = "expert,position,years,education\nA,Chief,9,School\nB,Fitter,9,School\nC,Fitter,9,School\n"
    run = words("--weights profile --experts p.csv --scores t.csv", p_csv=panel, t_csv=scores)
    expected = ("Expert", "Weight", "Profile score"), ("A", 0.5, 8), ("B", 0.25, 4), ("C", 0.25, 4)
    assert run.sheets["Weights"] == about(*expected)

    run = words("--weights intuitionistic --experts p.csv", p_csv="expert,standing\nA,important\nB,medium\nC,medium\n")
    assert run.columns("Weights", "Expert", "Standing") == [("A", "important"), ("B", "medium"), ("C", "medium")]

    run = words("--weights preference --preferences p.csv", p_csv=PREFERENCES)
    assert run.columns("Preferences", "Expert", "First", "Second", "mu", "nu")[0] == ("A", "1", "2", 0.6, 0.3)


def test_dempsters_rule_on_two_experts_who_differ(words):
    run = words("--method dempster --reliability 0.8", r_csv="event,A,B\nX,L,H\n")
    # The conflict is 0.8². Of the 0.36 that remains, Low and High get 0.16 each and the whole scale 0.04.
    term, whole = 0.16 / 0.36, 0.04 / 0.36
    assert run.sheets["Belief"] == about(
        ("Event", "Term", "Belief", "Pignistic", "Plausibility"),
        ("X", "L", term, term + whole / 3, term + whole),
        ("X", "M", 0, whole / 3, whole),
        ("X", "H", term, term + whole / 3, term + whole),
    )
    low, high = 0.15 * (term + whole) + 0.75 * term, 0.15 * term + 0.75 * (term + whole)
    for sheet in ("Evidence", "Basic events"):
        found = run.columns(sheet, "Event", "Conflict", "Interval lower", "Interval upper")
        assert found == about(("X", 0.64, onisawa(low), onisawa(high)))


def test_the_conflict_of_the_whole_panel_stands_apart_from_that_of_its_pairs(words):
    run = words("--method dempster --reliability 0.8", r_csv="event,A,B,C\nX,L,H,H\n")
    # The panel conflicts if A and at least one other are reliable. Two pairs of the three conflict, by 0.8² each.
    assert run.columns("Evidence", "Conflict", "Pairwise conflict") == about((0.8 * (1 - 0.2**2), 2 * 0.64 / 3))


def test_an_anchor_has_its_known_probability(words):
    run = words("--anchor X=1e-4 --anchor Y=1e-2")
    assert run.columns("Basic events", "Event", "Known probability") == [("Y", 1e-2), ("X", 1e-4)]


def test_a_quantity_has_no_probability_and_its_spread_is_the_experts_own_quantiles(tmp_path):
    run = Run(tmp_path, "aggregate e.csv", e_csv="event,expert,unit,q5,q50,q95\nDEPTH,E1,m,10,20,60\n")
    found = run.columns(
        "Basic events", "Probability", *ENDS, "Status", "Unit", "Spread 5 %", "Spread median", "Spread 95 %"
    )
    assert found == about((*[None] * 5, "quantity", "m", 10.0, 20.0, 60.0), rel=1e-3)
    assert run.columns("Estimates", "Event", "Unit", "Best", "q5", "q50", "q95") == [("DEPTH", "m", None, 10, 20, 60)]
    assert any("20 m; the panel’s range is 10 to 60" in line for line in run.lines)


def test_estimates_are_averaged_and_each_expert_has_their_own_top_event(numbers):
    assert numbers.columns("Basic events", "Event", "Probability", *ENDS) == about(
        ("A", 0.12, 0.04, 0.12, 0.12, 0.18), ("B", 0.08, 0.04, 0.08, 0.08, 0.13)
    )
    assert ("A", "E3", 0.09, 0.3, 0.4) in numbers.columns("Estimates", "Event", "Expert", "Lowest", "Best", "Highest")
    # The median of an expert's own top event lies near that of their best estimates.
    assert numbers.sheets["Top event by expert"] == about(
        ("Panel member", "Share", "Own top event", "Reaches the limit"),
        ("E1", 1 / 3, either(0.02, 0.1), "no"),
        ("E2", 1 / 3, either(0.04, 0.08), "no"),
        ("E3", 1 / 3, either(0.3, 0.06), "yes"),
        rel=0.04,
    )


def test_leaving_out_the_one_who_differs_changes_the_leader_and_the_verdict(numbers):
    # Without E1, A is 0.17 and B 0.07. Without E2 they are 0.16 and 0.08, and without E3 0.03 and 0.09.
    moves = ("Case", "Leading events", "Typical ratio", "Largest ratio", "At event", "Rank changes")
    assert numbers.columns("Comparison", *moves)[:3] == about(
        ("Without E1", "A B", np.sqrt(17 / 12 * 8 / 7), 17 / 12, "A", 0),
        ("Without E2", "A B", np.sqrt(16 / 12), 16 / 12, "A", 0),
        ("Without E3", "B A", np.sqrt(4 * 9 / 8), 1 / 4, "A", 2),
    )
    tops = ("Compared", "Suits decisions", "Top event", "Top support lower", "Top support upper", "Verdict")
    assert numbers.columns("Comparison", *tops)[:3] == about(
        ("experts", "yes", either(0.17, 0.07), either(0.055, 0.035), either(0.25, 0.095), "Not acceptable"),
        ("experts", "yes", either(0.16, 0.08), either(0.05, 0.04), either(0.22, 0.145), "Not acceptable"),
        ("experts", "yes", either(0.03, 0.09), either(0.015, 0.045), either(0.07, 0.15), "Borderline"),
    )
    assert numbers.facts("Summary", "Without each expert") == ("The verdict changes: Without E3.",)


def test_each_events_extremes_name_the_case_that_gave_them(numbers):
    assert numbers.sheets["Event ranges"][:3] == about(
        (
            *("Compared", "Event", "Probability", "Lowest", "Highest"),
            *("Lowest by", "Highest by", "Rank", "Best rank", "Worst rank"),
        ),
        ("experts", "A", 0.12, 0.03, 0.17, "Without E3", "Without E1", 1, 1, 2),
        ("experts", "B", 0.08, 0.07, 0.09, "Without E1", "Without E3", 2, 1, 2),
    )


def test_a_second_comparison_follows_the_first(numbers):
    a, b = expit(logit([[0.02, 0.04, 0.3], [0.1, 0.08, 0.06]]).mean(axis=1))  # it pools the odds
    cases = {
        row[0]: row[1:] for row in numbers.columns("Comparison", "Case", "Compared", "Leading events", "Top event")
    }
    assert cases["Logarithmic pool"] == ("methods", "B A", close_to(either(a, b)))


def test_the_terminal_ranks_the_events_and_puts_the_most_influential_expert_first(numbers):
    first = numbers.lines_after("Rank Event Answers Score Probability Most possible Possible", 1)[0]
    assert first.startswith("1 A 3 0.12 0.120 0.12 4.0 × 10⁻² to 0.18")
    assert numbers.lines_after("Case Leading events", 2) == [
        "Without E3 B, A a factor of 2.1 A 4 × lower 2 0.117 Borderline",
        "Without E1 A, B ±27 % A +42 % 0 0.228 Not acceptable",
    ]
    assert numbers.lines_after("Rank Event Lowest Highest", 1) == ["1 A 3.0 × 10⁻² (Without E3) 0.17 (Without E1) 1–2"]
