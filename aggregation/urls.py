from django.urls import path

from aggregation.views import comparisons, importing, results, tools, weights

app_name = "aggregation"
urlpatterns = [
    path("studies/import/", importing.study, name="import"),
    path("studies/<uuid:study_id>/weights/", weights.index, name="weights"),
    path("studies/<uuid:study_id>/weights/profile/", weights.ask_profile, name="ask_profile"),
    path("studies/<uuid:study_id>/weights/scores/", weights.score_table, name="score_table"),
    path("studies/<uuid:study_id>/weights/standing/", weights.rate, name="rate"),
    path("studies/<uuid:study_id>/weights/alternatives/", weights.set_alternatives, name="alternatives"),
    path("studies/<uuid:study_id>/weights/preferences/", weights.upload_preferences, name="preferences"),
    path("studies/<uuid:study_id>/weights/upload/", weights.upload_weights, name="upload_weights"),
    path("studies/<uuid:study_id>/results/", results.of_study, name="study"),
    path("rounds/<uuid:round_id>/results/", results.of_round, name="round"),
    path("rounds/<uuid:round_id>/aggregate/", results.create, name="create"),
    path("aggregations/<uuid:aggregation_id>/", results.detail, name="detail"),
    path("aggregations/<uuid:aggregation_id>/status/", results.status, name="status"),
    path("aggregations/<uuid:aggregation_id>/retry/", results.retry, name="retry"),
    path("aggregations/<uuid:aggregation_id>/adopt/", results.adopt, name="adopt"),
    path("aggregations/<uuid:aggregation_id>/events/<int:number>/", results.event, name="event"),
    path("aggregations/<uuid:aggregation_id>/compare/<slug:subject>/", comparisons.show, name="comparison"),
    path("help/pools/", tools.pools, name="pools"),
    path("tools/excalibur/", tools.excalibur, name="excalibur"),
]
