"""The demo's study with no fault tree: two rounds, three stakeholder groups, and many kinds of question."""

import random
from uuid import UUID

from django.conf import settings

from aggregation.methods import read_history
from elicitation.answering import answers
from elicitation.models import Study, User
from elicitation.panel import panel
from elicitation.questions import questions, tables
from elicitation.rounds import moderation, rounds
from elicitation.runtime import jobs
from elicitation.runtime.documents import dump
from elicitation.studies import studies
from fuzzy import NUMBERED, SCALES
from tabular import Source

_REASONS = {
    ("Expert 1", "MICROBES"): "Brine in a salt cavern is too salty for much to grow.",
    ("Expert 7", "MICROBES"): "It depends on the store: little risk in salt, much more in a depleted field.",
    ("Expert 11", "MICROBES"): "Town gas stores lost hydrogen this way, and sour gas changes every material choice.",
    ("Expert 8", "LEAKS"): "The records of abandoned wells are often incomplete.",
}
_SUGGESTIONS = {
    "Expert 2": "Elastomer seals in packers",
    "Expert 10": "Ageing of packer elastomers\nCushion gas mixing",
}


def create(study_id: UUID, user: User) -> None:
    folder = settings.EXAMPLES_DIR / "priorities"
    study = Study(
        id=study_id,
        title="Research priorities for hydrogen storage (synthetic)",
        briefing="Operators, regulators and researchers rate what underground hydrogen storage most needs to learn.",
        credit="The experts, their answers and their reasons are synthetic: they were invented for this demo.",
        scale_json=dump(SCALES["common-7"]),
        criterion=Study.Criterion.NONE,
    )
    studies.create(study, user)
    found = tables.read_questions(Source.of(folder / "questions.csv"), "1-9", (), [])
    questions.add(study, [question for question, _section in found], [section for _question, section in found])
    history = read_history(folder / "ratings.csv", NUMBERED["1-9"])
    panel.add(study, [panel.Newcomer(name, group=group) for name, group in history.groups.items()])
    for number, ratings in history.rounds.items():
        round_ = rounds.open_next(study)
        asked = dict(round_.questions.values_list("key", "id"))
        for part in round_.participations.filter(expert__name__in=ratings.experts).select_related("expert"):
            name = part.expert.name
            rated = {
                key: str(row[ratings.experts.index(name)])
                for key, row in zip(history.labels, ratings.answers, strict=True)
            }
            choices = rated | _others(name, number)
            answers.submit(
                part,
                [
                    answers.Given(asked[key], choices[key], reason=_REASONS.get((name, key)))
                    for key in asked
                    if key in choices
                ],
            )
        rounds.close(round_)
        jobs.perform_queued(study)
        moderation.moderate(
            study, [(each, each.reason) for each in moderation.reasons(study).filter(awaits_moderation=True)]
        )


def _others(name: str, round_number: int) -> dict[str, str | dict[str, str]]:
    """The same draws in each round, but for the interval, which narrows."""
    draw = random.Random(name)
    order = sorted(range(4), key=lambda option: option + draw.gauss(0, 0.7))
    years = round(5 * 2 ** draw.gauss(0, 0.8 / round_number), 1)
    return {
        "VALVE": "1" if draw.random() < 0.85 else "2",
        "RULES": str(draw.choice([1, 2, 2, 2, 3, 4])),
        "FIRST": {f"o{option + 1}": str(place) for place, option in enumerate(order, start=1)},
        "TOOLS": {
            f"o{option}": "1" for option, share in enumerate((1, 0.9, 0.8, 0.2), start=1) if draw.random() < share
        },
        "INTERVAL": {"lowest": str(years / 2), "best": str(years), "highest": str(years * 2)},
        "BLOWOUT": {"choice": draw.choice(["VL", "L", "L", "FL"]), "severity": str(draw.choice([4, 4, 5]))},
        "MISSING": {"text": _SUGGESTIONS.get(name, "")},
    }
