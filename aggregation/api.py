from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from rest_framework import serializers

from aggregation import credentials, runs
from aggregation.methods import CONVERSIONS, METHODS, SCORES, SUBJECTS, WEIGHTINGS
from aggregation.models import Aggregation, Analysis, Standing
from elicitation.api.fields import File, JobShape, Number, Shape
from elicitation.api.routing import Call, Routes
from elicitation.models import Round, Study
from elicitation.questions import questions
from fuzzy.intuitionistic import STANDINGS
from tabular import InputError, choose

route = Routes("Weights and aggregations")


class WeightsShape(Shape):
    asks_profile = serializers.BooleanField(required=False)
    alternatives = serializers.ListField(
        child=serializers.CharField(max_length=200),
        required=False,
        help_text="Two to seven that the experts compare in pairs, or none.",
    )
    standings = serializers.DictField(
        child=serializers.ChoiceField(list(STANDINGS), allow_blank=True),
        required=False,
        help_text="Your own rating of each pseudonym.",
    )


class PreferencesShape(Shape):
    table = File()


class AggregationSettingsShape(Shape):
    method = serializers.ChoiceField(list(METHODS), required=False)
    weighting = serializers.ChoiceField(list(WEIGHTINGS), required=False)
    numeric_method = serializers.ChoiceField(
        [name for name, each in METHODS.items() if each.numbers], required=False, allow_null=True
    )
    score = serializers.ChoiceField(list(SCORES), required=False)
    conversion = serializers.ChoiceField(list(CONVERSIONS), required=False)
    reliability, beta, level = (Number(required=False) for _name in range(3))


class AggregationShape(JobShape):
    round = serializers.UUIDField(source="round_id")
    settings = AggregationSettingsShape()
    superseded = serializers.BooleanField(
        source="is_superseded", help_text="Whether its round has been reopened since."
    )
    outdated = serializers.SerializerMethodField(
        help_text="Whether it is superseded, or the weights, the anchors or the release have changed since."
    )

    def get_outdated(self, aggregation: Aggregation) -> bool:
        return aggregation.is_done and bool(runs.outdated(aggregation))


class ComparisonShape(JobShape):
    subject = serializers.ChoiceField(list(SUBJECTS))


@route("GET studies/{id}/weights/", Study.objects.coordinated_by, gives=WeightsShape())
def get_weights(study: Study, call: Call) -> dict[str, Any]:
    """What is collected to weight the experts. Given weights and profiles are with each expert."""
    own = Standing.objects.filter(expert__study=study, rater=call.user).select_related("expert")
    standings = {each.expert.pseudonym: each.word for each in own}
    return {
        "asks_profile": questions.asks_profile(study),
        "alternatives": questions.alternatives(study),
        "standings": standings,
    }


@route("PATCH studies/{id}/weights/", Study.objects.coordinated_by, takes=WeightsShape(), gives=WeightsShape())
@transaction.atomic
def change_weights(study: Study, call: Call) -> dict[str, Any]:
    if "asks_profile" in call.given:
        questions.set_profile(study, asked=call.given["asks_profile"])
    if "alternatives" in call.given:
        questions.set_alternatives(study, call.given["alternatives"])
    if words := call.given.get("standings"):
        experts = {expert.pseudonym: expert for expert in study.experts.all()}
        credentials.rate(study, call.user, {choose(experts, name): word for name, word in words.items()})
    return get_weights(study, call)


@route("PUT studies/{id}/preferences/", Study.objects.coordinated_by, takes=PreferencesShape(), files=True)
def upload_preferences(study: Study, call: Call) -> None:
    """Replace the uploaded pairwise comparisons."""
    credentials.upload_preferences(study, call.given["table"])


@route("GET rounds/{id}/aggregations/", Round.objects.visible_to, gives=AggregationShape(many=True))
def list_aggregations(round_: Round, call: Call) -> QuerySet[Aggregation]:
    return round_.aggregations.defer("inputs_json", "result_json")


@route(
    "POST rounds/{id}/aggregations/",
    Round.objects.analysed_by,
    takes=AggregationSettingsShape(),
    gives=AggregationShape(),
    status=202,
)
def aggregate(round_: Round, call: Call) -> Aggregation:
    """Queue one, or get the one that has these settings and inputs. A failed one is tried again."""
    return runs.request(round_, **call.given)


@route("GET rounds/{id}/aggregation/", Round.objects.visible_to, gives=AggregationShape())
def get_leading_aggregation(round_: Round, call: Call) -> Aggregation:
    """The one that stands for the round."""
    if not (found := runs.leading(round_)):
        raise InputError("The round is open, or asks nothing that can be aggregated.")
    return found


@route("GET aggregations/{id}/", Aggregation.objects.visible_to, gives=AggregationShape())
def get_aggregation(aggregation: Aggregation, call: Call) -> Aggregation:
    return aggregation


@route("POST aggregations/{id}/adopt/", Aggregation.objects.analysed_by)
def adopt_aggregation(aggregation: Aggregation, call: Call) -> None:
    """Let its settings stand for this round and later ones."""
    runs.adopt(aggregation)


@route(
    "POST aggregations/{id}/comparisons/",
    Aggregation.objects.analysed_by,
    takes=ComparisonShape(),
    gives=ComparisonShape(),
    status=202,
)
def compare(aggregation: Aggregation, call: Call) -> Analysis:
    """Queue a comparison, or get its state. Once done, it is part of the result."""
    if not aggregation.is_done:
        raise InputError("The aggregation is not done.")
    return runs.analyse(aggregation, call.given["subject"])
