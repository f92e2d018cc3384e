"""How marks look in a file. On a page the same names are classes of static/styles/marks.css, which adds dark colours.

A test holds the two alike. Where a mark has several styles, the one that comes later in the table wins, as in CSS.
"""

from fuzzy.plots.svg import INK, LINE, PAPER

ACCENT, BAD, MUTED, RULE, EDGE = "#0b5f66", "#a3261c", "#526168", "#dde3e2", "#7d8b8e"
SERIES = (ACCENT, "#b4540a", "#6b4fa8", "#3d7a1f", "#a8327d", "#2563b0", LINE)

_DOT = {"fill": "currentColor", "stroke": PAPER}
STYLES: dict[str, dict[str, str]] = {
    # The frame
    "rule": {"fill": "none", "stroke": RULE},
    "baseline": {"stroke": EDGE},
    "limit": {"fill": "none", "stroke": BAD, "stroke-width": "1.5", "stroke-dasharray": "2 3"},
    "limit-name": {"fill": BAD},
    # Curves and areas
    "curve": {"fill": "none", "stroke": "currentColor", "stroke-width": "1.5", "stroke-linejoin": "round"},
    "subject": {"stroke-width": "2.25"},
    "area": {"fill": "currentColor", "fill-opacity": ".16"},
    "alarp": {"fill": "#d9a013", "fill-opacity": ".1"},
    "dashed": {"stroke-dasharray": "7 4"},
    "dotted": {"stroke-dasharray": "1.5 3"},
    "dash-dotted": {"stroke-dasharray": "7 3 2 3"},
    # Bars
    "support": {"stroke": ACCENT, "stroke-width": "1.5"},
    "core": {"stroke": ACCENT, "stroke-width": "9", "stroke-opacity": ".55"},
    "band": {"stroke": ACCENT, "stroke-width": "14", "stroke-opacity": ".3"},
    "median": {"stroke": ACCENT, "stroke-width": "2.5"},
    # Dots
    "point": {"fill": INK, "stroke": PAPER},
    "pointer": {"fill": INK},
    "dot": _DOT,
    "expert": _DOT,
    "hollow": {"fill": PAPER, "stroke": "currentColor", "stroke-width": "1.5"},
    # Colours, which stand in for "currentColor". Without one it is the accent.
    "above": {"color": BAD},
    "other": {"color": MUTED},
    **{f"series-{number}": {"color": colour} for number, colour in enumerate(SERIES)},
}
# Curves that differ without colour: the subject, and two others.
CURVES = ("curve subject", "curve other dashed", "curve other dotted")


def series(number: int) -> str:
    """The colour of one among many curves, counted from 0."""
    return f"series-{number % len(SERIES)}"


def attributes(style: str) -> dict[str, str]:
    merged = {"color": ACCENT}
    for name in sorted(style.split(), key=list(STYLES).index):
        merged |= STYLES[name]
    colour = merged.pop("color")
    return {name: colour if value == "currentColor" else value for name, value in merged.items()}
