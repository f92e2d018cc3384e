"""Numbers and times, written the same way on every page."""

from datetime import datetime

from django import template
from django.template.defaultfilters import date
from django.utils import timezone
from django.utils.translation import gettext

from fuzzy import notation

register = template.Library()
register.filter(notation.scientific)
register.filter(notation.amount)
register.filter(notation.times)
register.filter(notation.measure)
register.filter(notation.odds)
register.filter(notation.roughly)


@register.filter
def basis(time_basis: str) -> str:
    return gettext(notation.TIME_BASES[time_basis])


@register.filter
def moment(value: datetime) -> str:
    return date(timezone.localtime(value), "j M Y, H:i T")
