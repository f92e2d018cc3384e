"""The demo: a published study that is finished, and an invented one that is open."""

import uuid
from dataclasses import dataclass

from django.conf import settings
from django.db import transaction
from django.utils.crypto import salted_hmac

from aggregation import runs
from aggregation.methods import read_ratings
from elicitation import answers, jobs, links, panel, rounds, studies
from elicitation.models import Round, Study, User
from elicitation.models.documents import dump
from fuzzy import SCALES
from riskmodel import versions
from tabular import Source

EMAIL = "demo@example.org"
VISITOR = "You (demo expert)"

_PIPELINE = uuid.UUID("0de30000-0000-4000-8000-000000000001")
_CAVERN = uuid.UUID("0de30000-0000-4000-8000-000000000002")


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
    if not Study.objects.filter(pk=_PIPELINE).exists():
        _pipeline(user)
        _cavern(user)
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
    )
    round_ = _answered_round(study, "pipeline", user)
    rounds.close(round_)
    runs.request(round_, method="linear-as-published")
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
    )
    _answered_round(study, "cavern-well", user)
    panel.add(study, [panel.Newcomer(VISITOR)])


def _answered_round(study: Study, example: str, user: User) -> Round:
    """Go through the same steps as a coordinator and the experts would."""
    folder = settings.EXAMPLES_DIR / example
    gates, events, experts = (
        Source(name, (folder / name).read_bytes()) for name in ("gates.csv", "events.csv", "experts.csv")
    )
    studies.create(study, owner=user)
    versions.upload(study, gates, events, top="TOP")
    panel.add(study, panel.read_table(experts))
    round_ = rounds.open_next(study)
    ratings = read_ratings(folder / "ratings.csv", round_.scale)
    questions = {question.key: question.id for question in round_.questions.all()}
    for participation in round_.participations.select_related("expert"):
        column = ratings.experts.index(participation.expert.name)
        given = {questions[event]: row[column] for event, row in zip(ratings.events, ratings.answers, strict=True)}
        answers.submit(participation, [answers.Given(question, choice) for question, choice in given.items()])
    return round_
