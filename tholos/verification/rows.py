"""One published figure beside ours."""

from dataclasses import dataclass
from decimal import Decimal

from riskmodel.consequences.results import Case, HarmResult
from riskmodel.engine import AssessmentResult
from riskmodel.formats import Model, read_model
from tholos.paths import RESOURCES

EXAMPLES = RESOURCES / "examples"
SAME, SAME_AS_SCRIPT = 0.01, 0.02


@dataclass(frozen=True)
class Row:
    """`printed` is the source's text: a number, words, or "< x" or "> x". `script` is a separate script's figure.

    `reason` says why ours differs from the printed one, and `aside` why it differs from the script's.
    """

    quantity: str
    printed: str
    computed: float | str
    script: float | None = None
    reason: str = ""
    aside: str = ""

    @property
    def agrees(self) -> bool:
        """To the printed digits, or within 1 %."""
        if isinstance(self.computed, str) or not self.printed:
            return self.printed in (self.computed, "")
        number = Decimal(self.printed.lstrip("<> "))
        if self.printed[0] in "<>":
            return (self.computed < number) == (self.printed[0] == "<")
        half_a_digit = 0.5 * 10.0 ** int(number.as_tuple().exponent)
        return abs(self.computed - float(number)) <= max(half_a_digit * (1 + 1e-9), SAME * float(number))

    @property
    def matches_script(self) -> bool:
        return self.script is None or abs(float(self.computed) - self.script) <= SAME_AS_SCRIPT * self.script

    @property
    def remarks(self) -> list[str]:
        return [*filter(None, ["" if self.agrees else self.reason, "" if self.matches_script else self.aside])]

    @property
    def is_explained(self) -> bool:
        return bool((self.agrees or self.reason) and (self.matches_script or self.aside))


def example(name: str) -> Model:
    return read_model(EXAMPLES / name / "model.yaml")


def harm_of(result: AssessmentResult) -> HarmResult:
    assert result.harm
    return result.harm


def finding(case: Case, part: str, name: str, level: str = "") -> float:
    return next(x.value for x in case.findings if (x.part, x.name, x.level) == (part, name, level))
