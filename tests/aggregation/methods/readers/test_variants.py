"""Many ways to dress up one table of ratings. A slash ends a row, and a mapping is a workbook."""

import pytest

from aggregation.methods import read_history, read_weights
from aggregation.methods.readers.words.terms import Terms
from tabular import Choices, InputError
from tests.aggregation.methods.readers.dressing import typed

BODY = "X1,VL,L,FL / X2,M,FH,H / X3,VH,H,M"
PLAIN, NAMED = f"event,E1,E2,E3 / {BODY}", f"event,Ana,Bo,Cy / {BODY}"
BY_EXPERT = "expert,X1,X2,X3 / E1,VL,M,VH / E2,L,FH,H / E3,FL,H,M"
ANSWERS = (("VL", "L", "FL"), ("M", "FH", "H"), ("VH", "H", "M"))
LONG = "event,expert,answer / " + " / ".join(
    f"X{n + 1},E{m + 1},{answer}" for n, row in enumerate(ANSWERS) for m, answer in enumerate(row)
)
WEIGHTS = "Expert,Weight / E3,0.2 / E1,0.5 / E2,0.3"


def beside(table, *columns):
    """With these cells at the ends of its rows."""
    return " / ".join(
        ",".join(cells) for cells in zip(table.split(" / "), *(x.split("|") for x in columns), strict=True)
    )


def read(table, scale="common-7", **choices):
    history = read_history(typed(table), scale, notes=(notes := []), choices=Choices(**choices))
    return history.rounds[max(history.rounds)], history, " ".join(notes)


@pytest.mark.parametrize(
    "table",
    [
        *(
            beside(NAMED, f"{x}|L|FH|H")
            for x in ("Mediaan", "Медиана", "中位数", "Konsens", "Median of 3 experts", "Panel median rating")
        ),
        beside(NAMED, "Mean ± SD|2 ± 1|5 ± 1|5.7 ± 1.5"),
        beside(NAMED, "Schnitt|2|5|5.67"),
        beside(NAMED, "Median|L|FH|H", "Min|VL|M|M", "Max|FL|H|VH"),
        beside(NAMED, "Median|L|FH|H", "Updated|2026-03-01 00:00|2026-03-01 00:00|2026-03-02 00:00"),
        beside(PLAIN, "Status|open|test|closed"),
        beside(PLAIN, "Agreed?|Yes|No|Yes", "% agreement|67%|33%|100%"),
        beside("Lfd. Nr. / 1 / 2 / 3", NAMED.replace(" / ", "|")),
        beside("S/N / 1. / 2. / 3.", NAMED.replace(" / ", "|")),
        beside(PLAIN, "|||", "Term|VL|L|FL", "a|0|0.1|0.2"),
        "event,E1,E2,E3,,Legend / X1,VL,L,FL,,H,High / X2,M,FH,H,,M,Medium / "
        "event,E1,E2,E3,,L,Low / X3,VH,H,M,,VL,Very low",
        f"```csv / {PLAIN} / ```",
        f",Experts / {PLAIN}",
        f"Event,Experts,, / ,E1,E2,E3 / {BODY}",
        f"Legend / VL,Very low / L,Low /  / {PLAIN}",
        f"Scale:,VL,L,FL,M,FH,H,VH /  / {PLAIN}",
        f"{PLAIN} /  / Legende / VL,sehr gering / L,gering",
        f"{PLAIN} /  / Scale,VL,L,FL,M,FH,H,VH",
        f"{PLAIN} /  / Term,a,b,c,d / VL,0,0,0.1,0.2 / L,0.1,0.2,0.2,0.3",
        f"{PLAIN} /  / Prepared by,J. Smith / Date,3 May",
        f"{NAMED} /  / Prepared by:,J. Smith / Checked by:,A. Jones",
        "event,E1,E2,E3 / Corrosion / X1,VL,L,FL / X2,M,FH,H / Human error / X3,VH,H,M",
        "event,E1,E2,E3,Remarks / X1,VL,L,FL / Note: E2 joined late / X2,M,FH,H / X3,VH,H,M",
        "event,E1,E2,E3 / X1,VL,L,FL /  / Source: second workshop / X2,M,FH,H / X3,VH,H,M",
        "event,E1,E2,E3 / X1,VL,L,FL / event,E3,E1,E2 / X2,H,M,FH / X3,M,VH,H",
        "event,E1,E2,E3 / X1,VL,L,FL /  / Valves,E3,E1,E2 / X2,H,M,FH / X3,M,VH,H",
        "event,E1,E2 / X1,VL,L / X2,M,FH / X3,VH,H /  / event,E3 / X1,FL / X2,H / X3,M",
        f"event,E1,E2,E3 / Round 1 / X1,M,M,M / X2,M,M,M / Round 2 / {BODY}",
        f"1. Runde / event,E1,E2,E3 / X1,M,M,M /  / 2. Runde / {PLAIN}",
        f"Ereignis,Experte 1,Experte 2,Experte 3 / {BODY}",
        f"event,E1,E2,E3 / Role,Operator,Regulator,Vendor / Years,12,30,7 / {BODY}",
        f"{BY_EXPERT} / Среднее,2,5,5.67",
        f"{BY_EXPERT} /  / Most frequent,L,FH,H",
        f"{LONG} / X1,Mean,L / X1,Min,VL / X1,Max,FL",
        {"Iteration 1": "event,E1,E2,E3 / X1,M,M,M", "Iteration 2": PLAIN},
        {"Data": PLAIN, "Results": "event,Min,Median,Max / X1,VL,L,FL"},
        {"Data": PLAIN, "Statistics by event": "event,Min,Median,Max / X1,1,2,3"},
        {"Data": PLAIN, "Events": "event,description,probability / X1,Seal leaks,0.001"},
        {
            f"E{n + 1}": "event,rating / X1,{} / X2,{} / X3,{}".format(*x)
            for n, x in enumerate(zip(*ANSWERS, strict=True))
        },
        {f"X{n + 1}": "expert,rating / E1,{} / E2,{} / E3,{}".format(*x) for n, x in enumerate(ANSWERS)},
    ],
    ids=str,
)
def test_what_surrounds_the_ratings_leaves_them_as_they_are(table):
    ratings, history, _notes = read(table)
    assert (ratings.events, ratings.answers, history.weights) == (("X1", "X2", "X3"), ANSWERS, {})


@pytest.mark.parametrize(
    ("table", "option"),
    [
        *(
            (beside(NAMED, f"{x}|L|FH|H"), "--column")
            for x in ("Final", "Panel", "Agreed rating", "Severity", "Priority")
        ),
        (beside(NAMED, "Min|VL|M|M", "Max|FL|H|VH"), "--column Min="),
        ("event,E1 likelihood,E1 severity,E2 likelihood,E2 severity / X1,L,H,M,VH", "--column 'E1 severity'="),
        ("event,Ana before,Ana after,Bo before,Bo after / X1,L,H,M,VH", "--column 'Ana after'="),
        ("event,E1,E2,E1.1,E2.1 / X1,L,H,M,VH", "--column E1.1="),
        ("event,Ana,Bo,Ana (revised),Bo (revised) / X1,L,H,M,VH", "--column 'Ana (revised)'="),
        ("event,Ana,Sum,Bo / X1,L,H,M", "--column Sum="),
        (f"{LONG} / X1,Alle,L / X2,Alle,FH", "--row Alle="),
        ("event,expert,answer / X1,Ana,L / X1,Bo,H / X1,Panel,M", "--row Panel="),
        (f"{PLAIN} / ,L,L,L", "row 5"),
        ("event,E1,E2 / X1,L,1 = rare", "--means '1 = rare'=TERM"),
        ("event,E1,E2 / X1,L,-1", "--means=-1=TERM"),
        (f"{PLAIN} / Weight,50%,30,20", "percent"),
        (f"{PLAIN} / Weighting score,1,1,2 / Weight,1,2,3", "--row 6=ignore"),
        (f"{PLAIN} / w,0.5,0.3,0.2", "--row 5=weight"),
        (beside(BY_EXPERT, "W|0.5|0.3|0.2"), "--column W=weight"),
        ("event,VL,L,M,H,VH / X1,1,2,3,1,1", "count the votes"),
        ("event,Ana,Bo / X1,1,1.5 / X2,5,2.5", "--means 1.5=TERM"),
    ],
)
def test_what_may_not_be_ratings_is_asked_about(table, option):
    with pytest.raises(InputError) as refusal:
        read(table)
    assert option in str(refusal.value)


@pytest.mark.parametrize(("column", "statistic"), [("N|3|3|3|3|3|3", "count"), ("Spannweite|4|1|2|3|3|1", "range")])
def test_a_last_column_that_follows_from_the_others_is_asked_about(column, statistic):
    table = "event,Ana,Bo,Cy / A,1,2,5 / B,3,3,4 / C,1,1,3 / D,2,5,5 / E,1,4,4 / F,2,3,3"
    with pytest.raises(InputError, match=f"always equals the {statistic} of the others"):
        read(beside(table, column), "five-point")


@pytest.mark.parametrize(
    ("table", "note"),
    [
        (PLAIN, ""),
        ({"Data": PLAIN, "Legend": "Code,Meaning / VL,Very low / L,Low / FL,Fairly low"}, ""),
        ({"Ana": "Name:,Ana /  / event,rating / X1,FL", "Bo": "Name:,Bo /  / event,rating / X1,M"}, ""),
        (f"event,E1 (0.9),E2 (0.8),E3 (0.6) / {BODY}", "headings are not used"),
        ({"Round 1": f"{PLAIN} / Weight,5,3,2", "Round 2": PLAIN}, "but not for round 2"),
        (f"{PLAIN} / Weight,5,1,1 /  / {WEIGHTS}", "other weights stand beside the answers"),
    ],
    ids=str,
)
def test_a_note_comes_only_where_something_could_change_the_result(table, note):
    notes = read(table)[2]
    assert note in notes if note else not notes


def test_a_workbook_that_defines_its_terms_is_not_read_on_a_guessed_scale():
    table = {"Data": "event,E1,E2 / X1,FL,FH", "Scale": "term,a,b,c / FL,0,0,0.1 / FH,0,0.1,0.2"}
    with pytest.raises(InputError, match=r"the workbook defines another.*--scale"):
        read(table, None)


def test_an_expert_of_a_long_table_is_settled_by_name():
    table = f"{LONG} / X1,Alle,L / X2,Alle,FH"
    assert read(table, rows={"Alle": "ignore"})[0].answers == ANSWERS
    assert read(table, rows={"Alle": "data"})[0].experts == ("E1", "E2", "E3", "Alle")


def test_a_half_step_can_be_given_a_meaning():
    assert read("event,E1,E2 / X1,1.5,5", "five-point", meanings={"1.5": "1..2"})[0].answers == (("1..2", "5"),)


WEIGHTED = [
    f"{PLAIN} /  / {WEIGHTS}",
    f"{WEIGHTS} /  / {PLAIN}",
    f"{BY_EXPERT} /  / Weights of the experts / {WEIGHTS}",
    f"{LONG} /  / {WEIGHTS}",
    f"{PLAIN} /  / Expert,E3,E1,E2 / Weight,0.2,0.5,0.3",
    f"{PLAIN} /  / ,E3,E1,E2 / Weight,0.2,0.5,0.3",
    f"{PLAIN} /  / Expert,Position,Years,Weight (%) / E3,Engineer,3,20 / "
    "E1,Manager,9,50 / E2,Engineer,5,30 / Total,,,100",
    beside(PLAIN, "|||", WEIGHTS.replace(" / ", "|")),
    f"{PLAIN} / Gewicht,0.5,0.3,0.2",
    f"{PLAIN} / Normalised weight,50%,30%,20%",
    f"{PLAIN} / Weighting score,10,6,4 / Weighting factor,0.5,0.3,0.2",
    f"Weight,0.5,0.3,0.2 / {PLAIN}",
    "E1,E2,E3,event / VL,L,FL,X1 / M,FH,H,X2 / VH,H,M,X3 / 0.5,0.3,0.2,Weight",
    beside(BY_EXPERT, "Weight (%)|50|30|20"),
    {"Data": PLAIN, "Panel": WEIGHTS},
    {
        "Panel": "Name,Employer,Years,Weight / E1,Gasco,4,5 / E2,Railco,2,3 / E3,Gasco,1,2 / E4,Gasco,3,1",
        "Data": BY_EXPERT,
    },
]


@pytest.mark.parametrize("table", WEIGHTED, ids=str)
def test_weights_count_wherever_they_stand(table):
    ratings, history, notes = read(table)
    for weights in (history.weights[1], read_weights(typed(table), ratings.experts)):
        assert {name: x / sum(weights.values()) for name, x in weights.items()} == pytest.approx(
            {"E1": 0.5, "E2": 0.3, "E3": 0.2}
        )
    assert ratings.answers == ANSWERS
    assert "outside the table" not in notes


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ({"Data": PLAIN, "Panel": "Expert,Weight / E1,0.5 / E2,0.5"}, "not for every expert"),
        ({"Data": PLAIN, "Old": WEIGHTS.replace("0.2", "0.9"), "New": WEIGHTS}, "several tables of weights"),
    ],
)
def test_weights_that_may_not_be_meant_are_named_and_not_used(table, note):
    _ratings, history, notes = read(table)
    assert (history.weights, note in notes) == ({}, True)


PANELS = [
    "王伟,李娜,张敏",
    "Иванов,Петрова,Сидоров",
    "محمد,فاطمة,علي",
    "AB,SD,NR",
    "JK,IP,CV",
    "L,M,H",
    "1,2,3,4",
    "101,205,317",
    "Min,Bo,Max",
    "Dr. Page,Prof. Means,Ms Long",
    "Ana Silva,Ana Lind,Bo Silva,Bo Lind",
    "Operator 1,Operator 2,Regulator 1,Regulator 2",
    "Ana,Bo,Cy,Expert 4,Expert 5",
    "Operator,Assessor",
    "R1,R2,R3",
    "a@example.org,b@example.org",
    "Ana",
]
TOPICS = [
    "X1",
    "1,2,3,4,5",
    "#1,#2,#3",
    "Corrosion,Scale,Source,Key",
    "Hazard,Threat,Outcome,Score",
    "Politics,Economy,Media",
    "Cost,Safety,Overall",
    "Mean time to repair,Total loss",
    "Note valve stuck,Risk 2 of 3,A/B",
]


@pytest.mark.parametrize(
    ("experts", "events"), [*((x, "1,2,3,4") for x in PANELS), *((x, y) for x in ("Ana,Bo,Cy", "E1") for y in TOPICS)]
)
@pytest.mark.parametrize(("scale", "terms"), [("common-7", ["FL", "H", "VL", "M", "FH"]), ("five-point", "41532")])
def test_plain_tables_with_odd_names_and_empty_lines_are_read_without_a_question(experts, events, scale, terms):
    experts, events = experts.split(","), events.split(",")
    answers = tuple(tuple(terms[(2 * n + m * m) % 5] for m in range(len(experts))) for n in range(len(events)))
    wide = [["event", *experts], *([x, *row] for x, row in zip(events, answers, strict=True))]
    long = [["event", "expert", "answer"], *([x[0], *y] for x in wide[1:] for y in zip(experts, x[1:], strict=True))]
    for rows in (wide, [["expert", *events], *list(zip(*wide, strict=True))[1:]], long):
        for spaced in (rows, [*rows[:2], [], *rows[2:]], [[*row[:2], "", *row[2:]] for row in rows]):
            ratings = read(" / ".join(map(",".join, spaced)), scale)[0]
            assert (list(ratings.events), list(ratings.experts), ratings.answers) == (events, experts, answers)


SIDE_BY_SIDE = "event,A low,A best,A high,B low,B best,B high"
NUMBERS = "X1,0.1,0.2,0.3,0.2,0.3,0.4"
SHEET = "event,low,best,high / X1,0.1,0.2,0.3"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"{SIDE_BY_SIDE},C low,C likeliest,C high / {NUMBERS},0.5,0.6,0.7", "“C” lacks a column"),
        (f"{SIDE_BY_SIDE},C best / {NUMBERS},0.6", "“C” lacks a column"),
        ({"Ana": SHEET, "Bo": SHEET, "Cy": SHEET.replace("best", "mid")}, "the sheet “Cy” looks like “Ana”"),
        ("event,expert,low,best,high,Wt / X1,A,0.1,0.2,0.3,3", "--column Wt=weight"),
        ("event,expert,low,best,high,Exponent / X1,A,0.1,0.2,0.3,-3", "may scale the numbers beside it"),
        (f"{PLAIN} / Wt.,5,3,2", "--row 5=weight"),
        (f"{NAMED} / Weight of each expert,5,3,2", "--row 5=weight"),
        (beside(BY_EXPERT, "wgt|5|3|2"), "--column wgt=weight"),
        ("item,Ana,Bo,Lfd / a,2,7,1 / b,7,8,2 / c,5,9,3 / d,1,1,4 / e,4,4,5", "it counts the rows"),
        ("Failure,Ana,Bo / P1,VL,FL / P2,M,FH", "--each-row"),
        ("event,expert,answer,confidence / X1,A,FL,High", "--column D=ignore"),
    ],
)
def test_answers_and_weights_are_not_lost_or_made_up_without_a_question(table, cause):
    with pytest.raises(InputError, match=cause):
        read(table, None)


def test_a_summary_beside_the_experts_groups_of_columns_is_named():
    given, _history, notes = read(f"{SIDE_BY_SIDE},Panel low,Panel high / {NUMBERS},0.1,0.4")
    assert given.experts == ("A", "B")
    assert "“Panel low”, “Panel high” (a summary)" in notes


def test_an_events_name_may_begin_like_a_heading():
    columns = ",".join(f"{event} {end}" for event in ("Highest tide", "X2") for end in ("min", "mode", "max"))
    given = read(f"expert,{columns} / A,0.1,0.2,0.3,0.2,0.3,0.4")[0]
    assert [question.id for question in given.questions] == ["Highest tide", "X2"]
    assert given.answers == (((0.1, 0.2, 0.3),), ((0.2, 0.3, 0.4),))


def test_estimates_may_have_a_description_and_a_mode_of_operation():
    given = read("event,description,mode,expert,low,best,high / X1,Seal leaks,standby,A,0.1,0.2,0.3")[0]
    assert (given.questions[0].label, given.answers) == ("Seal leaks", (((0.1, 0.2, 0.3),),))


@pytest.mark.parametrize(
    "table",
    [
        "event,R1 (round 1),R2 (round 1),R1 (round 2),R2 (round 2) / X1,VL,L,M,H",
        "event,expert,iteration,answer / X1,R1,1,VL / X1,R2,1,L / X1,R1,2,M / X1,R2,2,H",
    ],
)
def test_raters_called_r1_and_r2_are_no_rounds(table):
    rounds = read(table)[1].rounds
    assert {number: each.answers for number, each in rounds.items()} == {1: (("VL", "L"),), 2: (("M", "H"),)}
    assert rounds[2].experts == ("R1", "R2")


@pytest.mark.parametrize("experts", ["A (w = 5),B (w = 3),C (w = 2)", "E1 (50%),E2 (30%),E3 (20%)"])
def test_weights_in_the_experts_headings_count(experts):
    weights = list(read(f"event,{experts} / {BODY}")[1].weights[1].values())
    assert [weight / sum(weights) for weight in weights] == pytest.approx([0.5, 0.3, 0.2])


def test_a_header_of_unknown_words_may_come_again_in_another_order():
    assert read("Fault,Ana,Bo,Cy / X1,VL,L,FL / X2,M,FH,H /  / Fault,Cy,Ana,Bo / X3,M,VH,H")[0].answers == ANSWERS


def test_a_column_of_respondents_says_what_the_rows_are():
    assert read("Respondent,Leak,Fire / Ana,L,M / Bo,H,FH")[0].events == ("Leak", "Fire")


def test_a_respondents_own_expertise_is_no_event_though_it_is_on_the_scale():
    table = "Timestamp,How would you rate your own expertise?,Leak,Fire / 2026-03-01 10:00,High,Low,Medium"
    given, _history, notes = read(table)
    assert given.events == ("Leak", "Fire")
    assert "a question about the respondent" in notes


def test_comments_are_not_tried_against_every_scale(monkeypatch):
    tried, own_meaning = [], Terms.own_meaning
    monkeypatch.setattr(Terms, "own_meaning", lambda terms, text: tried.append(text) or own_meaning(terms, text))
    rows = " / ".join(f"2026-03-01 10:00,Fairly low,We saw this {count} times" for count in range(5))
    assert read(f"Timestamp,Leak,Why? / {rows}", None)[0].events == ("Leak",)
    assert not [text for text in tried if text.startswith("We saw")]
