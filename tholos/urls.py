from django.urls import include, path

from tholos.server import health

urlpatterns = [
    path("healthz", health.alive, name="health"),
    path("readyz", health.ready, name="ready"),
    path("api/v1/", include("tholos.api")),
    path("", include("elicitation.urls")),
    path("", include("aggregation.urls")),
    path("", include("riskmodel.urls")),
    path("", include("reports.urls")),
    path("", include("reports.transfer.urls")),
]
