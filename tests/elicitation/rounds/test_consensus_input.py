from elicitation.models import Section
from elicitation.questions import questions
from elicitation.rounds import consensus_input, rounds


def test_only_a_sections_own_group_counts_towards_its_consensus(study, answer):
    study.experts.update(group="Operators")
    section = questions.save_section(Section(study=study, title="Operations", group="Operators"))
    questions.put_in(study, [study.questions.get(key="A")], section)
    round_ = rounds.open_next(study)
    for who in ("ana", "bo"):
        answer(round_, who, A="M", B="M")
    round_.participations.filter(expert__number=2).update(group="Regulators")
    counted = {item.id: sorted(responses) for item, responses in consensus_input.poll(round_).responses.items()}
    assert counted == {"A": ["E1"], "B": ["E1", "E2"], "C": []}
