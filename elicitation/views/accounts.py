from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, PasswordResetConfirmView, PasswordResetView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from elicitation import links
from elicitation.forms.accounts import AccountForm
from elicitation.models import User
from elicitation.views.pages import signed_in


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    if not User.objects.exists():
        return redirect("first_account")
    return LoginView.as_view(template_name="elicitation/sign_in.html", redirect_authenticated_user=True)(request)


@login_not_required
@sensitive_post_parameters()
@transaction.atomic
def first_account(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("sign_in")
    if not _is_local(request):
        # Otherwise whoever first found a new server on the network would own it.
        return render(request, "elicitation/first_account.html", status=403)
    form = AccountForm(request.POST or None)
    if form.is_valid():
        login(request, form.save())
        return redirect("studies")
    return render(request, "elicitation/first_account.html", {"form": form})


@sensitive_post_parameters()
def password(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(signed_in(request), request.POST or None)
    form.fields["new_password1"].help_text = _("At least 10 characters.")
    form.fields["new_password2"].help_text = ""
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed."))
        return redirect("studies")
    return render(request, "elicitation/password.html", {"form": form})


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponseBase:
    """With no mail server there is no way to reach the account's holder alone."""
    if not settings.SENDS_MAIL:
        return render(request, "elicitation/forgot_password.html")
    view = PasswordResetView.as_view(
        template_name="elicitation/forgot_password.html",
        email_template_name="elicitation/reset_mail.txt",
        subject_template_name="elicitation/reset_subject.txt",
        extra_email_context={"base_url": settings.BASE_URL},
        success_url="?sent",
    )
    return view(request)


reset_password = PasswordResetConfirmView.as_view(
    template_name="elicitation/reset_password.html", post_reset_login=True, success_url=reverse_lazy("studies")
)


def _is_local(request: HttpRequest) -> bool:
    proxied = any(header in request.headers for header in ("Forwarded", "X-Forwarded-For", "X-Real-IP"))
    host, _port = split_domain_port(request.get_host())
    return (
        not proxied
        and links.is_loopback(request.META["REMOTE_ADDR"])
        and (links.is_loopback(host) or host == "0.0.0.0")
    )
