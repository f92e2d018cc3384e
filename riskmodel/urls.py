from django.urls import path

from riskmodel.views import bowtie_editor, bowtie_results, bowties, editor, fragments, results, trees, workflows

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
    path("studies/<uuid:study_id>/bow-tie/", bowties.model, name="bowtie"),
    path("studies/<uuid:study_id>/bow-tie/start/", bowtie_editor.start, name="bowtie_start"),
    path("studies/<uuid:study_id>/bow-tie/edit/", bowtie_editor.edit, name="bowtie_editor"),
    path("studies/<uuid:study_id>/bow-tie/matrix/", bowtie_editor.matrix, name="bowtie_matrix"),
    path("studies/<uuid:study_id>/bow-tie/barriers/", bowties.register, name="bowtie_register"),
    path("studies/<uuid:study_id>/bow-tie/generate/", workflows.generate, name="bowtie_generate"),
    path("studies/<uuid:study_id>/bow-tie/choose-barriers/", workflows.choose_barriers, name="bowtie_barriers"),
    path("assessments/<uuid:assessment_id>/bow-tie/", bowtie_results.detail, name="bowtie_assessment"),
    path("assessments/<uuid:assessment_id>/bow-tie/top/", results.detail, {"top_event": True}, name="bowtie_top"),
    path("assessments/<uuid:assessment_id>/bow-tie/what-if/", results.what_if, name="bowtie_what_if"),
    path("assessments/<uuid:assessment_id>/bow-tie/compare/<uuid:other_id>/", results.compare, name="bowtie_compare"),
    path("studies/templates/", workflows.choose_template, name="templates"),
    path("studies/<uuid:study_id>/next-step/", workflows.next_step, name="next_step"),
]
