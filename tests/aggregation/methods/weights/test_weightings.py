import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggregation.methods import (
    SCORE_TABLE,
    Inputs,
    Preference,
    Profile,
    Ratings,
    aggregate,
    completed_relations,
    read_preferences,
    read_profile_scores,
    read_score_table,
    read_standings,
)
from fuzzy import SCALES
from tabular import InputError
from tests.support import PIPELINE, close_to, source

EXPERTS = ("A", "B", "C")
PREFERENCES = """expert,first,second,mu,nu
A,1,2,.6,.3\nA,1,3,.7,.2\nA,2,3,.6,.2
B,1,2,.5,.4\nB,1,3,.8,.1\nB,2,3,.7,.2
C,1,2,.2,.7\nC,1,3,,\nC,2,3,.6,.3
"""


def weights(weighting, **known):
    inputs = Inputs(Ratings(SCALES["qin-7"], ("X",), EXPERTS, (("S", "M", "L"),)), **known)
    return [each.weight for each in aggregate(inputs, weighting=weighting).weights]


def test_the_pipeline_panel_has_its_published_profile_scores():
    scores = read_profile_scores(PIPELINE / "experts.csv", [f"E{number}" for number in range(1, 11)])
    assert list(scores.values()) == [15, 15, 12, 12, 9, 9, 7, 6, 3, 4]


def test_a_band_of_years_includes_its_start_except_over_30():
    scores = [SCORE_TABLE.score(Profile("operator", years, "PhD")) - 6 for years in (0, 4.9, 5, 10, 20, 30, 30.5)]
    assert scores == [1, 1, 2, 3, 4, 4, 5]


def test_an_own_score_table_replaces_the_built_in_one():
    table = read_score_table(source("criterion,level,score\nPosition,Driller,7\nExperience,over 3,2"))
    assert read_profile_scores(source("expert,position,years\nA,driller,4\nB,Driller,3"), "AB", table) == {
        "A": 9,
        "B": 7,
    }
    with pytest.raises(InputError, match="row 2: “Professor” is not in the score table"):
        read_profile_scores(source("expert,position,years\nA,Professor,4"), "A", table)


def test_borans_example():
    standings = read_standings(source("expert,standing\nA,Very important\nB,medium\nC,important"), EXPERTS)
    assert weights("intuitionistic", standings=standings) == pytest.approx([0.40618, 0.23753, 0.35629], abs=5e-6)


def test_several_ratings_of_one_expert_merge_by_ifwa():
    standings = read_standings(source("expert,standing\nA,very important; medium\nB,medium\nC,medium"), EXPERTS)
    mu, nu = 1 - (0.1 * 0.5) ** 0.5, (0.1 * 0.45) ** 0.5
    found = weights("intuitionistic", standings=standings)
    assert found[0] / found[1] == close_to((mu + (1 - mu - nu) * mu / (mu + nu)) / (0.5 + 0.05 * 0.5 / 0.95))


def test_the_preference_example():
    preferences = read_preferences(source(PREFERENCES), EXPERTS)
    assert completed_relations(preferences, EXPERTS)[1][2, 0, 2, :2] == pytest.approx([0.27273, 0.5], abs=5e-6)
    assert weights("preference", preferences=preferences) == pytest.approx([0.35432, 0.34544, 0.30024], abs=5e-6)


def test_phases_count_for_half_of_a_score():
    table = "expert,first,second,mu,nu,mu_phase,nu_phase\nA,x,y,.8,.1,.2,.5\nB,y,x,.3,.3,,\nC,x,y,.3,.3,.4,.4"
    # A scores (0.7 − 0.3) / 2 and the others 0, so the mean is 0.2 / 3. Two of the four entries differ from it.
    expected = np.array([1 - 0.4 / 3 / 2, 1 - 0.2 / 3 / 2, 1 - 0.2 / 3 / 2])
    assert weights("preference", preferences=read_preferences(source(table), EXPERTS)) == close_to(
        expected / expected.sum()
    )


@given(st.lists(st.floats(0.2, 5), min_size=3, max_size=7), st.randoms(use_true_random=False))
def test_a_consistent_relation_is_rebuilt_from_any_pairs_that_connect_it(merits, random):
    pairs = [random.sample([i, random.randrange(i)], 2) for i in range(1, len(merits))]
    stated = [Preference.stated("A", str(i), str(j), merits[i] / (merits[i] + merits[j]), 1) for i, j in pairs]
    names, (relation,) = completed_relations(stated, "A")
    ordered = np.array([merits[int(name)] for name in names])
    assert relation[..., 0] == close_to(ordered[:, None] / (ordered[:, None] + ordered))
    assert relation[..., 1] == close_to(relation[..., 0].T)


def test_certainty_for_and_against_fill_a_gap_with_indifference():
    stated = [Preference("A", "1", "2", 1, 0), Preference("A", "2", "3", 0, 1)]
    assert completed_relations(stated, "A")[1][0, 0, 2] == close_to([0.5] * 4)


def test_comparisons_that_do_not_connect_name_the_expert():
    preferences = read_preferences(source(PREFERENCES.replace("C,2,3,.6,.3", "")), EXPERTS)
    with pytest.raises(InputError, match="comparisons of C do not connect 1 with 3"):
        weights("preference", preferences=preferences)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,2,1,.1,.2", "row 11: this pair is already in row 2"),
        ("A,1,4,.8,.3", "row 11: mu and nu cannot be negative, and their sum is at most 1"),
        ("AA,1,3,.1,.2", "row 11, column expert: “AA” is none of the experts"),
        ("A,4,4,.1,.3", "row 11: 4 cannot be compared with itself"),
        ("A,1,4,.1,", "row 11, column nu: a number is missing"),
    ],
)
def test_a_faulty_preference_is_refused_at_its_row(row, message):
    with pytest.raises(InputError, match=message):
        read_preferences(source(PREFERENCES + row), EXPERTS)


@pytest.mark.parametrize(
    ("weighting", "known", "message"),
    [
        ("profile", {"profile_scores": {"A": 3, "C": 4}}, "profile of B is incomplete"),
        ("intuitionistic", {"standings": {"A": ("medium",), "B": ()}}, "standing of B, C"),
        ("performance", {}, "needs answers to seed questions"),
    ],
)
def test_a_weighting_says_whose_input_it_lacks(weighting, known, message):
    with pytest.raises(InputError, match=message):
        weights(weighting, **known)
