from django.urls import path

from aggregation import views

app_name = "aggregation"
urlpatterns = [
    path("studies/<uuid:study_id>/results/", views.of_study, name="study"),
    path("rounds/<uuid:round_id>/results/", views.of_round, name="round"),
    path("rounds/<uuid:round_id>/aggregate/", views.create, name="create"),
    path("aggregations/<uuid:aggregation_id>/", views.detail, name="detail"),
    path("aggregations/<uuid:aggregation_id>/status/", views.status, name="status"),
    path("aggregations/<uuid:aggregation_id>/retry/", views.retry, name="retry"),
    path("help/pools/", views.pools, name="pools"),
]
