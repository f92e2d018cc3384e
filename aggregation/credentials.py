"""Storing what coordinators say about their experts."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from aggregation.methods import Preference, completed_relations, read_preferences
from aggregation.models import Relation, Standing, UploadedRelation
from elicitation import audit
from elicitation.models import Expert, Study, User
from elicitation.models.documents import dump
from fuzzy.intuitionistic import STANDINGS
from tabular import InputError, Problem, Source, choose, fold


@transaction.atomic
def rate(study: Study, rater: User, words: Mapping[Expert, str]) -> None:
    """Replace this coordinator's ratings of these experts. An empty word withdraws one."""
    study.lock()
    Standing.objects.filter(rater=rater, expert__in=list(words)).delete()
    Standing.objects.bulk_create(
        Standing(expert=expert, rater=rater, word=word)
        for expert, word in words.items()
        if word and choose(STANDINGS, word)
    )
    audit.record(study, "weights-changed", standings=[f"{x.pseudonym}: {word}" for x, word in words.items() if word])


@transaction.atomic
def upload_preferences(study: Study, source: Source | None, notes: list[str] | None = None) -> int:
    """Replace the uploaded comparisons with this table's, or with none. Returns how many experts it covers."""
    study.lock()
    UploadedRelation.objects.filter(expert__study=study).delete()
    audit.record(study, "weights-changed", comparisons="uploaded" if source else "discarded")
    if source is None:
        return 0
    called: dict[str, set[Expert]] = defaultdict(set)
    for expert in study.experts.all():
        for name in filter(None, (expert.pseudonym, expert.name, expert.email)):
            called[fold(name)].add(expert)
    own: dict[Expert, list[Preference]] = defaultdict(list)
    for each in read_preferences(source, list(called), notes):
        expert, *others = called[each.expert]
        if others:
            raise source.error(
                _("{name} could be any of several experts; use their addresses").format(name=each.expert)
            )
        own[expert].append(replace(each, expert=expert.pseudonym))
    try:
        completed_relations([each for stated in own.values() for each in stated], [expert.pseudonym for expert in own])
    except InputError as error:
        raise InputError(*(Problem(problem.cause, source.name) for problem in error.problems)) from error
    UploadedRelation.objects.bulk_create(
        UploadedRelation(expert=expert, relation_json=dump(Relation(source.name, tuple(stated))))
        for expert, stated in own.items()
    )
    return len(own)
