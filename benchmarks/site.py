"""A throwaway site with a synthetic study, for the benchmarks that need a database."""

import atexit
import os
import random
import shutil
import tempfile
from typing import TYPE_CHECKING

import django
from django.core.management import call_command

if TYPE_CHECKING:
    from elicitation.models import Round, Study


def set_up() -> None:
    """On SQLite in a temporary folder, whatever the environment says."""
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        os.environ.pop(name, None)
    os.environ |= {"THOLOS_DATA_DIR": tempfile.mkdtemp(), "DJANGO_SETTINGS_MODULE": "tholos.settings"}
    atexit.register(shutil.rmtree, os.environ["THOLOS_DATA_DIR"])
    django.setup()
    call_command("migrate", verbosity=0)


def study_of(experts: int, events: int) -> "Study":
    """Its tree is an OR of pairs that meet in an AND."""
    from elicitation.models import Study, User
    from elicitation.panel import panel
    from elicitation.studies import studies
    from fuzzy import SCALES
    from riskmodel.editor import versions
    from tabular import Source

    study = Study(title=f"{experts} experts, {events} events")
    study.scale = SCALES["common-7"]
    studies.create(study, User.objects.get_or_create(email="owner@example.org")[0])
    pairs = range(events // 2)
    gates = ["gate,type,inputs", f"TOP,or,{' '.join(f'G{n}' for n in pairs)}", *(f"G{n},and,A{n} B{n}" for n in pairs)]
    labels = ["event,label", *(f"{side}{n},Barrier {side} of path {n} fails" for n in pairs for side in "AB")]
    versions.upload(
        study, Source("gates.csv", "\n".join(gates).encode()), Source("events.csv", "\n".join(labels).encode())
    )
    panel.add(study, [panel.Newcomer(f"Expert {n}", group=f"Group {n % 3}") for n in range(experts)])
    return study


def answered_round(study: "Study") -> "Round":
    """An open round in which everyone has answered everything at random."""
    from elicitation.models import Answer
    from elicitation.rounds import rounds

    rounds.plan(study, [])
    round_, draw = rounds.open_next(study), random.Random(study.rounds.count())
    asked, codes = list(round_.questions.values_list("id", flat=True)), [term.code for term in study.scale.terms]
    for part in round_.participations.all():
        Answer.objects.bulk_create(
            Answer(participation=part, question_id=x, value={"term": draw.choice(codes)}, given_at=round_.opened_at)
            for x in asked
        )
    return round_
