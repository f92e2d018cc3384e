"""A panel and a tree that are small enough to work out by hand."""

import pandas as pd

import tholos

RATINGS = pd.DataFrame(
    {"Ana": ["Low", "Medium"], "Bo": ["Fairly low", "High"], "Cy": ["Low", "Medium"]},
    index=pd.Index(["A", "B"], name="event"),
)
GATES = pd.DataFrame({"gate": ["TOP"], "type": ["and"], "inputs": ["A B"]})
EVENTS = pd.DataFrame({"event": ["A", "B"]})


def estimates(**best):
    """estimates(A=[0.1, 0.2, 0.3]) has the best estimates of Ana, Bo and Cy, each give or take a tenth of itself."""
    rows = [
        (event, expert, 0.9 * value, value, 1.1 * value)
        for event, values in best.items()
        for expert, value in zip(RATINGS.columns, values, strict=False)
    ]
    return pd.DataFrame(rows, columns=["event", "expert", "lowest", "best", "highest"])


# The means are 0.2 and 0.02, so the top event is 0.004.
ESTIMATES = estimates(A=[0.1, 0.2, 0.3], B=[0.01, 0.01, 0.04])


def both():
    return tholos.read_model(GATES, EVENTS)


def weights_of(result):
    return result.to_frame("weights")["weight"].to_dict()
