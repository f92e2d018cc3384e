from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from aggregation.methods import METHODS, WEIGHTINGS


class SettingsForm(forms.Form):
    method = forms.ChoiceField(
        label=_("Method"),
        widget=forms.RadioSelect,
        choices=lambda: [(name, f"{gettext(each.title)}. {gettext(each.summary)}") for name, each in METHODS.items()],
    )
    weighting = forms.ChoiceField(
        label=_("Weights"), choices=lambda: [(name, gettext(each.title)) for name, each in WEIGHTINGS.items()]
    )
