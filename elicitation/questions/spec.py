"""What a question needs besides its text. These field names are part of the stored format."""

from dataclasses import dataclass, field

from elicitation.panel.profiles import ScoreTable
from elicitation.questions.quantities import Measure


@dataclass(frozen=True)
class Spec:
    """Each kind of question reads its own part.

    `ranges` lets a rating be a range of terms with a confidence. `options` holds the points of a Likert or severity
    scale, what is to be chosen or ranked, or the two alternatives of a pair.
    """

    ranges: bool = False
    measure: Measure = field(default_factory=Measure)
    options: tuple[str, ...] = ()
    score_table: ScoreTable | None = None

    @property
    def options_by_place(self) -> dict[str, str]:
        """By their places from "1", which is how an answer's fields name them."""
        return {str(place): label for place, label in enumerate(self.options, start=1)}
