from django.urls import path

from riskmodel import views

app_name = "riskmodel"
urlpatterns = [
    path("studies/<uuid:study_id>/tree/", views.tree, name="tree"),
    path("studies/<uuid:study_id>/tree/top/", views.choose_top, name="choose_top"),
    path("rounds/<uuid:round_id>/headline/", views.headline, name="headline"),
    path("aggregations/<uuid:aggregation_id>/top-event/", views.top_event, name="top_event"),
    path("aggregations/<uuid:aggregation_id>/assess/", views.assess, name="assess"),
    path("assessments/<uuid:assessment_id>/retry/", views.retry, name="retry"),
    path("analyses/<uuid:analysis_id>/top-event/", views.impact, name="impact"),
    path("examples/<str:name>", views.example, name="example"),
]
