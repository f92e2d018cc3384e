"""How a probability is written, on pages and at the command line alike."""

import math

from tabular.wording import gettext as _
from tabular.wording import gettext_noop

TIME_BASES = {
    "year": gettext_noop("per year"),
    "demand": gettext_noop("per demand"),
    "lifetime": gettext_noop("over the service life"),
}

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED) if exponent else "1"


def scientific(value: float, digits: int = 2) -> str:
    """5.7 × 10⁻⁵, or 0.21 from a tenth upward."""
    if value in (0, 1):
        return f"{value:.0f}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if int(exponent) >= -1:
        return f"{value:.{digits}f}"
    return f"{mantissa}\u00a0×\u00a0{power_of_ten(int(exponent))}"


def roughly(value: float) -> str:
    """A number of at least one to two significant digits: 4.8, 17,000."""
    rounded = round(value, 1 - math.floor(math.log10(value)))
    return f"{rounded:g}" if rounded < 10 else f"{rounded:,.0f}"


def odds(value: float) -> str:
    """'about 1 in 17,000', or nothing where that would not help a lay reader."""
    return _("about 1 in {count}").format(count=roughly(1 / value)) if 1e-12 <= value <= 0.5 else ""
