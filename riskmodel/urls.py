from django.urls import path

from riskmodel.views import editor, fragments, results, trees

app_name = "riskmodel"
urlpatterns = [
    path("studies/<uuid:study_id>/tree/", trees.tree, name="tree"),
    path("studies/<uuid:study_id>/tree/edit/", editor.edit, name="editor"),
    path("versions/<uuid:version_id>/solve/", trees.solve, name="solve"),
    path("versions/<uuid:version_id>/export/", trees.export, name="export"),
    path("examples/<str:name>", trees.example, name="example"),
    path("assessments/<uuid:assessment_id>/", results.detail, name="assessment"),
    path("assessments/<uuid:assessment_id>/retry/", results.retry, name="retry"),
    path("assessments/<uuid:assessment_id>/what-if/", results.what_if, name="what_if"),
    path("assessments/<uuid:assessment_id>/compare/", results.choose_other, name="choose_other"),
    path("assessments/<uuid:assessment_id>/compare/<uuid:other_id>/", results.compare, name="compare"),
    path("rounds/<uuid:round_id>/headline/", fragments.headline, name="headline"),
    path("aggregations/<uuid:aggregation_id>/top-event/", fragments.top_event, name="top_event"),
    path("aggregations/<uuid:aggregation_id>/assess/", fragments.assess, name="assess"),
    path("analyses/<uuid:analysis_id>/top-event/", fragments.impact, name="impact"),
]
