from uuid import UUID

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from elicitation import jobs, links
from elicitation.models import Message, Study
from elicitation.views.pages import study_page


@never_cache
def index(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    mail = Message.objects.filter(round__study=study).select_related("link__expert")
    page = Paginator(mail.order_by("-created_at", "link__expert__number"), 100).get_page(request.GET.get("page"))
    # Whoever holds a link can answer as that expert, so one that went by mail is never shown.
    entries = [(message, links.url(message.link) if message.held else None) for message in page]
    return study_page(request, study, "elicitation/outbox.html", page=page, entries=entries, sends=settings.SENDS_MAIL)


@require_POST
def retry(request: HttpRequest, message_id: UUID) -> HttpResponse:
    message = get_object_or_404(Message.objects.coordinated_by(request.user), pk=message_id)
    jobs.retry(message)
    return redirect("outbox", message.round.study_id)
