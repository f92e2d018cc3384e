"""Scales of opinion, in numbers or in words. They serve consensus, but are no likelihoods."""

from collections.abc import Sequence

from fuzzy.scales import NUMBERED, Scale, Term

YES_NO = "yes-no"


def _evenly(name: str, labels: Sequence[str], codes: Sequence[str] = ()) -> tuple[str, Scale]:
    codes = codes or [str(place + 1) for place in range(len(labels))]
    places = (place / (len(labels) - 1) for place in range(len(labels)))
    return name, Scale(name, tuple(Term(x, y, (z, z, z, z)) for x, y, z in zip(codes, labels, places, strict=True)))


def _from_zero(top: int) -> tuple[str, Scale]:
    numbers = [str(number) for number in range(top + 1)]
    return _evenly(f"0-{top}", numbers, numbers)


_NEUTRAL = "Neither agree nor disagree"

WORDED: dict[str, Scale] = dict(
    [
        _evenly("agree-4", ("Strongly disagree", "Disagree", "Agree", "Strongly agree")),
        _evenly("agree-5", ("Strongly disagree", "Disagree", _NEUTRAL, "Agree", "Strongly agree")),
        _evenly(
            "agree-7",
            (
                "Strongly disagree",
                "Disagree",
                "Somewhat disagree",
                _NEUTRAL,
                "Somewhat agree",
                "Agree",
                "Strongly agree",
            ),
        ),
        _evenly(
            "important-5",
            (
                "Not at all important",
                "Slightly important",
                "Moderately important",
                "Very important",
                "Extremely important",
            ),
        ),
        _evenly(YES_NO, ("Yes", "No"), ("yes", "no")),
    ]
)

OPINION_SCALES: dict[str, Scale] = NUMBERED | dict(map(_from_zero, (4, 5, 10))) | WORDED
