from elicitation.answering import answers
from elicitation.models import Question
from elicitation.panel import panel
from elicitation.questions import questions
from elicitation.rounds import moderation, rounds
from tests.elicitation.support import finish, items, second_round


def test_in_real_time_the_panel_shows_only_where_one_has_answered(study, answer, client, link_of):
    rounds.plan(study, [], real_time=True)
    panel.add(study, [panel.Newcomer("Dee", "dee@example.org")])
    round_ = rounds.open_next(study)
    for who in ("bo", "chidi", "dee"):
        answer(round_, who, A="H", B="H")
    answer(round_, "ana", A="L")
    live = client.get(f"{link_of(study, 'ana')}rounds/1/state/").json()["feedback"]
    assert ["All (4)" in html if html.strip() else None for html in live.values()] == [True, None, None]


def test_peers_read_only_approved_reasons_and_cannot_link_them(study, answer, owners_client, link_of):
    panel.add(study, [panel.Newcomer(f"N{n}", f"n{n}@example.org") for n in range(5)])
    questions.add(study, [Question(text=f"Further {n}") for n in range(9)])
    first = rounds.open_next(study)
    for part in first.participations.select_related("expert"):
        answers.save(
            part, [answers.Given(x.id, "M", reason=f"Said by {part.expert.number}") for x in first.questions.all()]
        )
    finish(first)
    second = rounds.open_next(study)
    assert "Said by 2" not in owners_client.get(link_of(study, "ana")).text
    moderation.moderate(study, [(each, each.reason) for each in moderation.reasons(study)])
    orders = [item.feedback.reasons for item in items(second)]
    assert {frozenset(order) for order in orders} == {frozenset(f"Said by {n}" for n in range(2, 9))}
    assert len({order.index("Said by 2") for order in orders}) > 1


def test_two_answers_and_an_abstention_show_experts_nothing(closed_round):
    shown = {item.question.key: item.feedback.overall for item in items(second_round(closed_round))}
    assert (shown["A"].count, shown["C"]) == (3, None)
