"""Adding, changing and removing a study's experts."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import Max, RestrictedError
from django.utils.translation import gettext as _

import tabular
from elicitation import invitations, links, profiles, rounds
from elicitation.models import Expert, Study
from elicitation.models.accounts import plain_address
from elicitation.profiles import Profile
from tabular import InputError, Layout, Problem, Source, fold
from tabular.numbers import parse_number
from tabular.text import clean
from tabular.wording import quoted

MAX_EXPERTS = 5_000

LAYOUT = Layout(
    "experts",
    columns={
        "name": ["full name"],
        "first name": ["given name"],
        "last name": ["surname", "family name"],
        "expert": ["expert id"],
        "email": ["email address", "mail"],
        "weight": ["weights", "expert weight"],
        **profiles.COLUMNS,
    },
    required=[["name"], ["expert"], ["email"]],
)

_ADDRESS = re.compile(r"[^\s<>,;\"()]*@[^\s<>,;\"()]*")
_AROUND = ' <>,;"()'


@dataclass(frozen=True)
class Newcomer:
    """An expert to be added, with the place where they were listed."""

    name: str
    email: str = ""
    weight: float | None = None
    file: str = ""
    place: str = ""
    profile: Profile = field(default_factory=Profile)

    def problem(self, cause: str) -> Problem:
        return Problem(cause, self.file, self.place)


def read_table(source: Source, notes: list[str] | None = None) -> list[Newcomer]:
    """Read `name,email,weight` and a profile. Where any expert has a weight, each needs one."""
    table = tabular.read_table(source, LAYOUT)
    weighted = any(row["weight"] for row in table.rows)
    newcomers = []
    for row in table.rows:
        name = row["name"] or f"{row['first name']} {row['last name']}".strip() or row["expert"]
        if fold(name) in ("total", "sum") and not row["email"]:
            continue  # a spreadsheet's check that the weights add up
        weight = table.amount(row, "weight") if weighted else None
        place = table.problem(row.number, None, "").place
        profile = Profile.of_row(table, row)
        newcomers.append(Newcomer(name, plain_address(row["email"]), weight, table.file, place, profile))
    table.problems += _problems(newcomers)
    table.check()
    if notes is not None:
        notes += table.notes
    return newcomers


def read_lines(text: str) -> list[Newcomer]:
    """Read one expert a line: a name, an address and a weight, in that order, each optional."""
    newcomers, problems = [], []
    for number, line in enumerate(map(clean, text.splitlines()), start=1):
        if not line:
            continue
        place = _("Line {number}").format(number=number)
        name, address, rest = line.partition(found[0]) if (found := _ADDRESS.search(line)) else (line, "", "")
        rest, weight = rest.strip(_AROUND), None
        try:
            if "@" in rest:
                raise ValueError(_("put each expert on a line of their own"))
            if not address and re.search(r"[,;] ?-?[\d.,]+$", name):
                raise ValueError(
                    _("a weight must follow an address; without one, select the expert afterwards to set it")
                )
            if rest and (weight := parse_number(rest)) < 0:
                raise ValueError(_("the weight {text} is negative").format(text=rest))
        except ValueError as error:
            problems.append(Problem(str(error), place=place))
        newcomers.append(Newcomer(name.strip(' <,;"'), plain_address(address), weight, place=place))
    if problems := problems + _problems(newcomers):
        raise InputError(*problems)
    return newcomers


def _problems(newcomers: Sequence[Newcomer]) -> list[Problem]:
    problems = []
    for newcomer in newcomers:
        if not newcomer.name and not newcomer.email:
            problems.append(newcomer.problem(_("the expert has neither a name nor an address")))
        if max(map(len, (newcomer.name, newcomer.profile.position, newcomer.profile.education))) > 200:
            problems.append(newcomer.problem(_("a name, position or education is longer than 200 characters")))
        if newcomer.email and not _is_address(newcomer.email):
            problems.append(newcomer.problem(_("{text} is not an email address").format(text=quoted(newcomer.email))))
    return problems


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= 254


@transaction.atomic
def add(study: Study, newcomers: Sequence[Newcomer]) -> list[Expert]:
    """Add those who are not on the panel yet, all or none. They join the open round, if there is one."""
    study.lock()
    known = {expert.email or fold(expert.name): expert for expert in study.experts.all()}
    number = study.experts.aggregate(last=Max("number", default=0))["last"]
    added: list[Expert] = []
    problems = []
    for newcomer in newcomers:
        expert = Expert(
            study=study, name=newcomer.name, email=newcomer.email, weight=newcomer.weight, **asdict(newcomer.profile)
        )
        same = known.setdefault(newcomer.email or fold(newcomer.name), expert)
        if same is expert:
            added.append(expert)
            expert.number = number + len(added)
        elif newcomer.weight is not None and newcomer.weight != same.weight:
            cause = _("{expert} is already listed, with another weight").format(expert=quoted(same.identity))
            problems.append(newcomer.problem(cause))
    if len(known) > MAX_EXPERTS:
        raise InputError(_("A panel can have at most {most:,} experts.").format(most=MAX_EXPERTS))
    if problems:
        raise InputError(*problems)
    Expert.objects.bulk_create(added)
    if round_ := rounds.current(study):
        rounds.admit(round_, added)
    return added


@transaction.atomic
def change(expert: Expert) -> None:
    """Save an edited expert. A new address ends the links that went to the old one."""
    expert.study.lock()
    expert.email = plain_address(expert.email)
    if expert.email and expert.study.experts.exclude(pk=expert.pk).filter(email=expert.email).exists():
        raise InputError(_("Another expert on this panel has this address."))
    old_address = Expert.objects.get(pk=expert.pk).email
    expert.save()
    if old_address != expert.email:
        if old_address:
            links.revoke_all(expert)
        if round_ := rounds.current(expert.study):
            invitations.invite(round_, [expert])


@transaction.atomic
def remove(expert: Expert) -> None:
    expert.study.lock()
    try:
        expert.delete()
    except RestrictedError as error:
        cause = _("{expert} has given answers, which are kept. A weight of 0 leaves them out of new aggregations.")
        raise InputError(cause.format(expert=expert.identity)) from error
