"""Yes and no, as people and spreadsheets write them."""

from tabular.text import fold
from tabular.wording import gettext as _
from tabular.wording import quoted

_YES = ("yes", "y", "true", "x", "1", "1.0", "1,0")
_NO = ("no", "n", "false", "", "-", "–", "0", "0.0", "0,0")


def parse_flag(text: str) -> bool:
    """A blank is no."""
    if (word := fold(text)) not in (*_YES, *_NO):
        raise ValueError(_("{text} is neither “yes” nor “no”").format(text=quoted(text)))
    return word in _YES
