from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from aggregation import importing
from aggregation.forms import ImportForm
from aggregation.methods import read_history
from elicitation.forms import reporting_to
from elicitation.views import previews
from elicitation.views.pages import signed_in
from fuzzy import NUMBERED, SCALES, read_scale


def study(request: HttpRequest) -> HttpResponse:
    files = previews.files(request)
    form = ImportForm(request.POST or None, files)
    if form.is_valid():
        with reporting_to(form):
            notes: list[str] = []
            given, confirmed = form.cleaned_data, previews.confirmed(request)
            scale = (SCALES | NUMBERED).get(given["scale"])
            scale = read_scale(given["scale_file"], notes) if given["scale_file"] else scale
            history = read_history(given["table"], scale, unit=given["unit"], notes=notes)
            if confirmed:
                made = importing.import_study(form.study, history, given["table"].name, signed_in(request))
                messages.success(request, _("The study is imported."))
                return redirect(
                    "aggregation:study" if made.rounds.exclude(aggregations=None).exists() else "consensus", made.id
                )
            rows = [
                (
                    _("Round {number}").format(number=number),
                    _("{count} questions").format(count=len(each.answers)),
                    _("{count} experts").format(count=len(each.experts)),
                    _("{count} answers").format(count=sum(bool(x) for row in each.answers for x in row)),
                )
                for number, each in enumerate(history.rounds.values(), start=1)
            ]
            summary = _("“{title}” will be a new study with these closed rounds. Nobody gets any mail.").format(
                title=given["title"]
            )
            return previews.page(
                request,
                None,
                None,
                files,
                summary,
                (_("Round"), _("Questions"), _("Experts"), _("Answers")),
                rows,
                notes,
            )
    return render(request, "aggregation/import.html", {"form": form})
