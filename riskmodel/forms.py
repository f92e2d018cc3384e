from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.forms import TableField


class UploadForm(forms.Form):
    gates = TableField(
        label=_("Gates table"), help_text=_("Columns: gate, label, type, inputs and, optionally, dependence.")
    )
    events = TableField(label=_("Events table"), help_text=_("Columns: event, label and, optionally, description."))
