from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from elicitation import audit, studies, team
from elicitation.api.fields import Document, Number, Shape, text
from elicitation.api.routing import Call, Routes
from elicitation.forms.studies import zones
from elicitation.models import Entry, Membership, Study
from elicitation.models.accounts import plain_address
from elicitation.models.scoping import Role
from fuzzy import SCALES, Scale, Term
from fuzzy.notation import TIME_BASES
from fuzzy.scales import MAX_TERMS
from tabular import InputError, choose

route = Routes("Studies")


class TermShape(Shape):
    code = serializers.CharField(max_length=20)
    label = serializers.CharField(max_length=100)  # type: ignore[assignment]
    corners = serializers.ListField(child=Number(), min_length=4, max_length=4)


class StudyShape(Shape):
    id = serializers.UUIDField(read_only=True)
    title = serializers.CharField(max_length=200)
    briefing = text(10_000)
    consent = text(10_000)
    anonymous = serializers.BooleanField(required=False, help_text="Locks at the first answer.")
    asks_conflicts = serializers.BooleanField(required=False)
    moderated = serializers.BooleanField(required=False)
    time_basis = serializers.ChoiceField(list(TIME_BASES), required=False)
    time_zone = serializers.CharField(required=False, help_text="As Europe/Vienna.")
    scale = serializers.CharField(
        source="scale.name",
        required=False,
        max_length=100,
        help_text=f"{', '.join(SCALES)}; or with `terms`, any name.",
    )
    terms = TermShape(source="scale.terms", many=True, required=False, min_length=2, max_length=MAX_TERMS)  # type: ignore[call-arg]
    created_at = serializers.DateTimeField(read_only=True)

    def validate_time_zone(self, name: str) -> str:
        return str(serializers.ChoiceField(zones()).run_validation(name))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if scale := attrs.pop("scale", None):
            attrs["scale"] = _scale(scale.get("name", "Own scale"), scale.get("terms"))
        return attrs


def _scale(name: str, terms: list[dict[str, Any]] | None) -> Scale:
    if not terms:
        return choose(SCALES, name)
    if any(len(term) < 3 for term in terms):  # a PATCH requires nothing
        raise InputError("Each term needs a code, a label and its corners.")
    return Scale(name, tuple(Term(x["code"], x["label"], tuple(x["corners"])) for x in terms))


class MemberShape(Shape):
    email = serializers.EmailField(source="user.email", max_length=254)
    role = serializers.ChoiceField(Role.values)


class EntryShape(Shape):
    at = serializers.DateTimeField()
    action = serializers.ChoiceField(list(audit.ACTIONS))
    by = serializers.CharField(source="author", allow_blank=True)
    expert = serializers.SerializerMethodField()
    detail = Document()

    def get_expert(self, entry: Entry) -> str | None:
        return f"E{entry.expert}" if entry.expert else None


def _set(study: Study, given: dict[str, Any]) -> list[str]:
    for name, value in given.items():
        setattr(study, name, value)
    return ["scale_json" if name == "scale" else name for name in given]


@route("GET studies/", gives=StudyShape(many=True))
def list_studies(call: Call) -> QuerySet[Study]:
    """Those in which you have a role."""
    return Study.objects.visible_to(call.user)


@route("POST studies/", takes=StudyShape(), gives=StudyShape(), status=201)
def create_study(call: Call) -> Study:
    """You become its owner."""
    _set(study := Study(), {"scale": SCALES["common-7"], **call.given})
    return studies.create(study, call.user)


@route("GET studies/{id}/", Study.objects.visible_to, gives=StudyShape())
def get_study(study: Study, call: Call) -> Study:
    return study


@route("PATCH studies/{id}/", Study.objects.coordinated_by, takes=StudyShape(), gives=StudyShape())
def change_study(study: Study, call: Call) -> Study:
    """The scale and the time basis are fixed once a round has opened."""
    studies.change(study, _set(study, call.given))
    return study


@route("POST studies/{id}/copy/", Study.objects.coordinated_by, gives=StudyShape(), status=201)
def copy_study(study: Study, call: Call) -> Study:
    """Its questions, settings and model, but no panel or answers."""
    return studies.copy(study, call.user)


@route("GET studies/{id}/team/", Study.objects.owned_by, gives=MemberShape(many=True))
def list_team(study: Study, call: Call) -> QuerySet[Membership]:
    return study.memberships.select_related("user").order_by("id")


@route("POST studies/{id}/team/", Study.objects.owned_by, takes=MemberShape())
def set_role(study: Study, call: Call) -> None:
    """Change a colleague's role, or invite one who has none."""
    email = plain_address(call.given["user"]["email"])
    if member := study.memberships.filter(user__email=email).first():
        team.set_role(member, call.given["role"])
    else:
        team.invite(study, email, call.given["role"], call.user)


@route("GET studies/{id}/record/", Study.objects.analysed_by, gives=EntryShape(many=True))
def list_record(study: Study, call: Call) -> QuerySet[Entry]:
    """The audit trail, from its first line."""
    return study.entries.select_related("user").order_by("id")
