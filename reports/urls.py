from django.urls import path

from aggregation.models import Aggregation
from elicitation.models import Round, Study
from reports import views
from riskmodel.models import Assessment

app_name = "reports"
urlpatterns = [
    *(
        path(f"{name}s/<uuid:{name}_id>/{file}", views.fetch, {"model": model, "kind": kind}, name=f"{name}_{kind}")
        for name, model in (("round", Round), ("aggregation", Aggregation), ("assessment", Assessment))
        for kind, file in (("workbook", "workbook.xlsx"), ("csv", "tables.zip"), ("report", "report.pdf"))
    ),
    *(
        path(f"studies/<uuid:study_id>/{kind}.tholos", views.fetch, {"model": Study, "kind": kind}, name=kind)
        for kind in ("bundle", "named-bundle")
    ),
    path("exports/<uuid:export_id>/", views.show, name="export"),
]
