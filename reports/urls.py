from django.urls import path

from reports import views

app_name = "reports"
urlpatterns = [
    path("rounds/<uuid:round_id>/consensus.xlsx", views.consensus, name="consensus_workbook"),
    path("aggregations/<uuid:aggregation_id>/workbook.xlsx", views.aggregation_workbook, name="aggregation_workbook"),
    path("assessments/<uuid:assessment_id>/workbook.xlsx", views.assessment_workbook, name="assessment_workbook"),
    path("assessments/<uuid:assessment_id>/summary.pdf", views.summary, name="summary"),
]
