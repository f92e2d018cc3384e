"""The elements of SVG, for plots and diagrams alike."""

from dataclasses import dataclass
from html import escape

from tabular.text import clean

INK, LINE, PAPER = "#17242a", "#66767b", "#ffffff"
MARGIN = 16


def _written(attributes: dict[str, object]) -> str:
    return "".join(f' {key.strip("_").replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items())


def tag(name: str, *content: str, **attributes: object) -> str:
    """`content` is markup, so a user's words go through `text`."""
    return f"<{name}{_written(attributes)}>{''.join(content)}</{name}>"


def empty_tag(name: str, **attributes: object) -> str:
    return f"<{name}{_written(attributes)}/>"


def text(words: str, name: str = "text", **attributes: object) -> str:
    return tag(name, escape(clean(words)), **attributes) if words else ""


def picture(width: float, height: float, *parts: str, on_paper: bool) -> str:
    """The size includes a margin all round."""
    paper = [tag("rect", x=-MARGIN, y=-MARGIN, width="100%", height="100%", fill=PAPER)] if on_paper else []
    return tag(
        "svg",
        *paper,
        *parts,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"{-MARGIN} {-MARGIN} {width:.0f} {height:.0f}",
        width=f"{width:.0f}",
        height=f"{height:.0f}",
        font_family="Text, Inter, Helvetica, Arial, sans-serif",
        font_size=11,
        text_anchor="middle",
        fill=INK,
    )


@dataclass(frozen=True, repr=False)
class Diagram:
    """A finished picture, which a notebook shows as it does a plot."""

    name: str
    markup: str

    def svg(self) -> str:
        return self.markup

    def _repr_svg_(self) -> str:
        return self.markup

    def __repr__(self) -> str:
        return f"<Diagram: {self.name}>"
