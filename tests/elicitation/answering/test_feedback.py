from elicitation.answering import answers, feedback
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


def test_each_groups_answers_are_shown_only_once_the_round_has_closed(study):
    panel.add(study, [panel.Newcomer(f"N{n}") for n in range(3)])
    study.experts.update(group="Regulators")
    study.experts.filter(number__lte=3).update(group="Operators")
    round_ = rounds.open_next(study, by_mail=False)
    question = round_.questions.get(key="A")
    for part in round_.participations.all():
        answers.save(part, [answers.Given(question.id, "L" if part.group == "Operators" else "H")])

    def shown():
        round_.refresh_from_db()
        (table,) = feedback.gather(round_, [question], part)[question.id].distributions
        return table.headings, {row.label: row.cells for row in table.rows if row.percent}

    assert shown() == (("All (6)",), {"Low": ("3",), "High": ("3",)})
    rounds.close(round_)
    assert shown() == (
        ("All (6)", "Operators (3)", "Regulators (3)"),
        {"Low": ("3", "3", "0"), "High": ("3", "0", "3")},
    )
