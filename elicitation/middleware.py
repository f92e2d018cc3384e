from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django_htmx.http import HttpResponseClientRefresh

from elicitation.studies import audit


def noting_the_actor(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Whatever a request changes goes on the record under its user's name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with audit.acting(request.user):
            return respond(request)

    return middleware


class SignInRequired(LoginRequiredMiddleware):
    """Every page needs a sign-in unless its view says otherwise."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if request.headers.get("HX-Request"):
            # A redirect would draw the sign-in page inside a fragment.
            return HttpResponseClientRefresh()
        return super().handle_no_permission(request, view_func)
