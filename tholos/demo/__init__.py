"""The demo: four published studies, and five invented ones."""

import uuid
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.crypto import salted_hmac

from aggregation import credentials, runs
from aggregation.methods import Ratings, read_estimates, read_ratings, read_standings
from elicitation.answering import answers
from elicitation.models import Question, Round, Spec, Study, User
from elicitation.panel import links, panel
from elicitation.questions import kinds, questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from elicitation.runtime.documents import dump
from elicitation.studies import studies
from fuzzy import SCALES
from riskmodel.assessing import assessments
from riskmodel.editor import versions
from tabular import Source
from tholos.demo import bowties, delphi, harm

EMAIL = "demo@example.org"
VISITOR = "You (demo expert)"

_PIPELINE = uuid.UUID("0de30000-0000-4000-8000-000000000001")
_CAVERN = uuid.UUID("0de30000-0000-4000-8000-000000000002")
_COMPRESSOR = uuid.UUID("0de30000-0000-4000-8000-000000000003")
_PRIORITIES = uuid.UUID("0de30000-0000-4000-8000-000000000004")
_STORAGE = uuid.UUID("0de30000-0000-4000-8000-000000000005")
_TANK = uuid.UUID("0de30000-0000-4000-8000-000000000006")
_WELLS = uuid.UUID("0de30000-0000-4000-8000-000000000007")
_RISER = uuid.UUID("0de30000-0000-4000-8000-000000000008")
_REFORMER = uuid.UUID("0de30000-0000-4000-8000-000000000009")


@dataclass(frozen=True)
class Access:
    email: str
    password: str | None  # None once its user has changed it
    expert_link: str | None


@transaction.atomic
def load() -> Access:
    """Create the demo unless it is there. The password follows from the secret key, so it can be shown again."""
    digest = salted_hmac("tholos.demo", EMAIL, algorithm="sha256").hexdigest()
    password = "-".join(digest[start : start + 4] for start in range(0, 16, 4))
    user = User.objects.filter(email=EMAIL).first() or User.objects.create_user(EMAIL, password, "Demo coordinator")
    if not Study.objects.filter(pk=_WELLS).exists():
        harm.reformer(_REFORMER, user)
        harm.wells(_WELLS, user)
        harm.cavern(_RISER, user)
    if not Study.objects.filter(pk=_STORAGE).exists():
        bowties.tank(_TANK, user)
        bowties.storage(_STORAGE, user)
    if not Study.objects.filter(pk=_PRIORITIES).exists():
        delphi.create(_PRIORITIES, user)
    if not Study.objects.filter(pk=_PIPELINE).exists():
        _pipeline(user)
        _cavern(user)
    if not Study.objects.filter(pk=_COMPRESSOR).exists():
        _compressor(user)
    visitor = Study.objects.get(pk=_CAVERN).experts.filter(name=VISITOR).first()
    link = links.url(visitor.links.first() or links.issue(visitor)) if visitor else None
    return Access(EMAIL, password if user.check_password(password) else None, link)


def _pipeline(user: User) -> None:
    study = Study(
        id=_PIPELINE,
        title="Hydrogen-blended natural gas pipeline",
        briefing=(
            "A 12 km segment of X70 steel pipeline, 1,016 mm across and designed for 10 MPa, carries natural gas "
            "with 10 % hydrogen. Rate how likely each cause of failure is."
        ),
        credit=(
            "Ratings, weights and fault tree from Qin, Li, Yang, Wang, Ni and Wang, Journal of Cleaner Production "
            "448 (2024) 141601."
        ),
        scale_json=dump(SCALES["qin-7"]),
        criterion=Study.Criterion.DNV,
    )
    round_ = _answered_round(study, _set_up(study, "pipeline", user))
    rounds.close(round_)
    runs.request(round_, method="linear-as-published")
    jobs.perform_queued(study)
    for aggregation in round_.aggregations.all():
        assessments.request(aggregation, aggregation.assessments.get().version, "TOP_NO_H2")
    jobs.perform_queued(study)


def _cavern(user: User) -> None:
    study = Study(
        id=_CAVERN,
        title="Hydrogen salt cavern well (synthetic)",
        briefing=(
            "A solution-mined salt cavern stores hydrogen at up to 160 bar and is cycled weekly. Its well has "
            "production tubing, a packer and a subsurface safety valve. Rate how likely each failure is."
        ),
        credit="The well, its experts and their answers are synthetic: they were invented for this demo.",
        scale_json=dump(SCALES["common-7"]),
        criterion=Study.Criterion.OWN,
        limit=1e-4,
    )
    _answered_round(study, _set_up(study, "cavern-well", user))
    panel.add(study, [panel.Newcomer(VISITOR)])


def _compressor(user: User) -> None:
    """Every kind of answer, and the input for every weighting."""
    study = Study(
        id=_COMPRESSOR,
        title="Hydrogen compressor enclosure (synthetic)",
        briefing="A diaphragm compressor raises hydrogen to 450 bar in a ventilated enclosure with gas detection.",
        credit="The station, its experts, their answers and the true values are synthetic, invented for this demo.",
        scale_json=dump(SCALES["common-7"]),
        criterion=Study.Criterion.OWN,
        limit=1e-4,
        numeric_method=studies.RECOMMENDED_NUMERIC_METHOD,
    )
    folder = _set_up(study, "compressor", user)
    questions.set_format(study, Question.Kind.RATING, Spec(ranges=True))
    questions.set_profile(study, asked=True)
    questions.set_alternatives(study, questions.suggested_alternatives(study))
    estimates = read_estimates(folder / "estimates.csv")
    for each in estimates.questions:
        seed = Question(study=study, key=each.id, text=each.label, from_model=False, known_value=each.true_value)
        question = study.questions.filter(key=each.id).first() or seed
        question.kind = Question.Kind.SEED if question is seed else each.form
        question.spec = Spec(measure=each.measure)
        questions.save(question)
    experts = {expert.name: expert for expert in study.experts.all()}
    standings = read_standings(folder / "experts.csv", list(experts))
    credentials.rate(study, user, {experts[name]: words[0] for name, words in standings.items()})
    credentials.upload_preferences(study, Source("preferences.csv", (folder / "preferences.csv").read_bytes()))

    round_ = _answered_round(study, folder)
    asked = dict(round_.questions.values_list("key", "id"))
    for part in round_.participations.select_related("expert"):
        column = estimates.experts.index(part.expert.name)
        typed = (
            dict(zip((*kinds.ENDS, "confidence"), map(str, row[column]), strict=False)) for row in estimates.answers
        )
        answers.save(part, [answers.Given(asked[x.id], y) for x, y in zip(estimates.questions, typed, strict=True)])
    rounds.close(round_)
    runs.request(round_, "murphy", "performance", numeric_method="cooke")
    jobs.perform_queued(study)


def _set_up(study: Study, example: str, user: User) -> Path:
    """Go through the same steps as a coordinator would, and return the example's folder."""
    folder: Path = settings.EXAMPLES_DIR / example
    gates, events, experts = (
        Source(name, (folder / name).read_bytes()) for name in ("gates.csv", "events.csv", "experts.csv")
    )
    studies.create(study, owner=user)
    versions.upload(study, gates, events, top="TOP")
    panel.add(study, panel.read_table(experts))
    return folder


def _answered_round(study: Study, folder: Path) -> Round:
    round_ = rounds.open_next(study)
    ratings = read_ratings(folder / "ratings.csv", round_.scale)
    asked = dict(round_.questions.values_list("key", "id"))
    for part in round_.participations.select_related("expert"):
        column = ratings.experts.index(part.expert.name)
        given = [answers.Given(asked[event], _fields(ratings, row, column)) for row, event in enumerate(ratings.events)]
        answers.submit(part, given)
    return round_


def _fields(ratings: Ratings, row: int, column: int) -> dict[str, str]:
    low, _dots, high = ratings.answers[row][column].partition("..")
    sure = ratings.confidences[row][column] if ratings.confidences else 1
    return {"choice": low, "to": high, "confidence": f"{sure:g}" if sure < 1 else ""}
