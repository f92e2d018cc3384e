from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.utils.translation import gettext_lazy as _

from elicitation.models import User
from elicitation.models.scoping import Role


class AccountForm(auth_forms.BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ["name", "email"]
        help_texts = {"name": _("Experts see it in their invitation.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = _("At least 10 characters.")
        self.fields["password2"].help_text = ""


class ColleagueForm(forms.Form):
    email = forms.EmailField(label=_("Email"), max_length=254)
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.ANALYST)
