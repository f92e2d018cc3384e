"""What a reader sees in one cell of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Badge(NamedTuple):
    """`tone` holds its CSS classes, such as "accent", "doubt" or "bad"."""

    text: str
    tone: str = ""


@dataclass(frozen=True)
class Cell:
    """With a `label`, even an empty one, `text` is an id. The `hint` stands beneath it.

    Only pages and the PDF show the `link`, the `meter` from 0 to 1, the CSS classes in `style`, and the `picture`,
    which is markup and so must hold no user's text unescaped. A remark also takes the room of the empty cells after it.
    """

    text: str = ""
    label: str | None = None
    hint: str = ""
    badges: Sequence[Badge] = ()
    link: str = ""
    meter: float | None = None
    picture: str = ""
    style: str = ""
    is_remark: bool = False

    @classmethod
    def remark(cls, text: str) -> "Cell":
        """Why a row has no figures."""
        return cls(text, style="muted", is_remark=True)
