"""Pages that belong to no study."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from aggregation.forms import ExcaliburForm
from aggregation.methods import Ratings, aggregate, fit_cooke, read_excalibur, robustness
from aggregation.methods.cooke.tables import calibration_table, quantiles_table, robustness_table
from elicitation.forms import reporting_to
from elicitation.views.pages import flash_notes
from fuzzy import SCALES
from tabular import InputError

# The page computes while its user waits.
MOST_EXPERTS, MOST_ITEMS = 100, 300


def pools(request: HttpRequest) -> HttpResponse:
    """Explain the two pools by what each makes of panels that all say "Medium"."""
    rows = []
    for size in (3, 10, 30):
        experts = tuple(map(str, range(size)))
        ratings = Ratings(SCALES["qin-7"], ("event",), experts, (("M",) * size,))
        rows.append((size, [aggregate(ratings, method=name).events[0] for name in ("linear", "linear-as-published")]))
    return render(request, "aggregation/pools.html", {"rows": rows})


def excalibur(request: HttpRequest) -> HttpResponse:
    """Fit Cooke's model to a pair of files, and store nothing."""
    form = ExcaliburForm(request.POST or None, request.FILES or None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with reporting_to(form):
            notes: list[str] = []
            given = read_excalibur(form.cleaned_data["assessments"], form.cleaned_data["realisations"], notes)
            if len(given.experts) > MOST_EXPERTS or len(given.questions) > MOST_ITEMS:
                cause = _("This page takes up to {experts} experts and {items} items. Use “tholos cooke” for more.")
                raise InputError(cause.format(experts=MOST_EXPERTS, items=MOST_ITEMS))
            scheme = form.cleaned_data["scheme"]
            context["calibration"] = result = fit_cooke(given, scheme)
            context |= {"scores": calibration_table(result, with_mixture=True), "quantiles": quantiles_table(result)}
            context["refits"] = [
                (_("Without each expert"), robustness_table(robustness(given, scheme, "experts")[1:])),
                (_("Without each seed question"), robustness_table(robustness(given, scheme, "items")[1:])),
            ]
            flash_notes(request, notes)
    return render(request, "aggregation/excalibur.html", context)
