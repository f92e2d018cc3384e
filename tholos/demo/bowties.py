"""Two bow-ties for the demo: one that a panel builds from the template, and one with figures of its own."""

import random
from uuid import UUID

from elicitation.answering import answers
from elicitation.models import Question, RoundQuestion, Study, User
from elicitation.panel import panel
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from riskmodel.study_templates import catalogue, delphi_bowtie
from tholos.demo import examples

_DOUBTED = {"is-T7", "is-T13", "is-T14", "is-T17", "is-T18", "is-T19", "is-T20", "is-C4", "is-C6", "is-C9"}
_SUGGESTED = {
    "more-threats-1": "An old, forgotten well was poorly plugged",
    "barriers-C2": "A subsurface safety valve shuts the well",
    "barriers-C3": "Observation wells sample the groundwater",
}


def storage(study_id: UUID, user: User) -> None:
    study = Study(id=study_id, title="Hydrogen in a depleted gas field (synthetic)", criterion=Study.Criterion.NONE)
    template = "storage-bow-tie"
    study.credit = f"{catalogue.TEMPLATES[template].credit} The experts and their answers are synthetic."
    catalogue.create(template, study, user)
    panel.add(study, [panel.Newcomer(f"Synthetic expert {number}") for number in range(1, 6)])
    _round(study)
    kept = [each for each in delphi_bowtie.candidates(study) if each.is_kept or each.suggestion]
    delphi_bowtie.generate(study, kept, categories=["safety", "environment"])
    _round(study)
    proposals = delphi_bowtie.proposals(study)
    delphi_bowtie.add_barriers(study, [x for x in proposals if x.suggestion or x.key in ("DESIGN", "TESTS", "TRAP")])
    _round(study)


def _round(study: Study) -> None:
    round_ = rounds.open_next(study, by_mail=False)
    asked = list(round_.questions.all())
    for part in round_.participations.select_related("expert"):
        given = (answers.Given(x.id, fields) for x in asked if (fields := _answer(x, part.expert.number)))
        answers.submit(part, list(given))
    rounds.close(round_)
    jobs.perform_queued(study)


def _answer(question: RoundQuestion, expert: int) -> dict[str, str]:
    """Each question has a view of its own, from which each expert strays a little."""
    key, own = question.key, random.Random(f"{question.key} {expert}")
    if question.kind == Question.Kind.SUGGEST:
        return {"text": _SUGGESTED[key]} if expert == 1 and key in _SUGGESTED else {}
    if question.kind == Question.Kind.YES_NO:
        return {"choice": "cannot judge" if own.random() < 0.1 else "2" if key in _DOUBTED else "1"}
    view = random.Random(key).choice((2, 2, 3) if key[0] == "T" and key[1].isdigit() else (3, 4, 4))
    return {"choice": str(view + own.choice((-1, 0, 0, 1)))}


def tank(study_id: UUID, user: User) -> None:
    study = Study(
        id=study_id,
        title="Petrol tank overfill (synthetic)",
        briefing="A bow-tie in frequencies, with a shared trip, an event tree and a degraded barrier.",
        credit="The site and every figure are synthetic: they were invented for this demo.",
    )
    examples.assessed(study, "tank-overfill", user)
