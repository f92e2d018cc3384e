"""Where a study that follows a template stands."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """The first that is not done is the next. `route` names a page of the study, to which the `button` leads."""

    title: str
    words: str
    is_done: bool
    button: str = ""
    route: str = ""
