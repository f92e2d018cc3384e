"""The three published assessments of consequences. A synthetic panel judges the cavern's ignition."""

from uuid import UUID

from django.conf import settings

from aggregation.methods import read_estimates
from elicitation.answering import answers
from elicitation.models import Question, Spec, Study, User
from elicitation.panel import panel
from elicitation.questions import kinds, questions
from elicitation.questions.quantities import Measure
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from riskmodel.editor import versions
from riskmodel.editor.bowtie_changes import with_event
from riskmodel.engine import BasicEvent, Model
from tholos.demo import examples


def wells(study_id: UUID, user: User) -> None:
    study = Study(
        id=study_id,
        title="Six gas storage wells",
        briefing="Three reservoir wells and three cavern wells: their risk, and when inspection and repair pay.",
        credit="The figures are from Stephens et al., C-FER Technologies for PHMSA, 2020.",
    )
    examples.assessed(study, "storage-wells", user)


def reformer(study_id: UUID, user: User) -> None:
    study = Study(
        id=study_id,
        title="Membrane reformer",
        briefing="An event tree whose distances and deaths were computed elsewhere, and its F-N curve.",
        credit="The figures are from the ReforCELL project’s safety study of an autothermal membrane reformer.",
    )
    examples.assessed(study, "membrane-reformer", user)


def cavern(study_id: UUID, user: User) -> None:
    """First as published, and then with the late ignition asked of the panel."""
    study = Study(
        id=study_id,
        title="Salt cavern riser rupture (synthetic panel)",
        briefing="The riser of a hydrogen cavern ruptures at ground level, in open country, and blows for a minute.",
        credit=(
            "The model is from Portarapillo and Di Benedetto, Energies 14 (2021) 2856. The wind rose, the population, "
            "the experts and their answers are synthetic."
        ),
    )
    bowtie = examples.assessed(study, "salt-cavern", user).content.bowtie
    assert bowtie
    estimates = read_estimates(settings.EXAMPLES_DIR / "salt-cavern" / "estimates.csv")
    asked = estimates.questions[0]
    versions.store(study, Model.of(with_event(bowtie, BasicEvent(asked.id, asked.label))), "the editor")
    questions.set_format(study, Question.Kind.ESTIMATE, Spec(measure=Measure(probability=True, log=asked.measure.log)))
    panel.add(study, [panel.Newcomer(name) for name in estimates.experts])
    round_ = rounds.open_next(study, by_mail=False)
    for part in round_.participations.select_related("expert"):
        numbers = estimates.answers[0][estimates.experts.index(part.expert.name)]
        typed = dict(zip((*kinds.ENDS, "confidence"), map(str, numbers), strict=False))
        answers.submit(part, [answers.Given(round_.questions.get().id, typed)])
    rounds.close(round_)
    jobs.perform_queued(study)
