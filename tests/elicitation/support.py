from elicitation.answering import questionnaire


def items(round_, expert=1):
    """The questionnaire as the expert of this number sees it."""
    part = round_.participations.get(expert__number=expert)
    return questionnaire.with_feedback(part, questionnaire.listed(part))
