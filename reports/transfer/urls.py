from django.urls import path

from reports.transfer import views

app_name = "transfer"
urlpatterns = [
    path("templates/<slug:name>.xlsx", views.template, name="template"),
    path("rounds/<uuid:round_id>/workbooks/", views.filled, name="filled"),
    path("rounds/<uuid:round_id>/workbooks/<uuid:expert_id>.xlsx", views.questionnaire, name="questionnaire"),
    path("studies/import/bundle/", views.import_bundle, name="import_bundle"),
]
