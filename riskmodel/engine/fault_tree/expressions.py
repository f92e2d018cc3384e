"""Where a basic event's probability comes from, and how that is written: `exponential(lognormal(2e-6, 3))`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from tabular import InputError
from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MAX_DEPTH = 40

# Each function's least and greatest number of arguments.
FUNCTIONS = {
    "interval": (2, 2),
    "fuzzy": (3, 4),
    "exponential": (1, 2),
    "glm": (3, 4),
    "periodic_test": (3, 4),
    "lognormal": (2, 3),
    "normal": (2, 2),
    "uniform": (2, 2),
    "beta": (2, 2),
    "gamma": (2, 2),
    "min": (2, 2),
    "max": (2, 2),
}
OPERATORS = {"+": 1, "-": 1, "*": 2, "/": 2}
_NAMED = ("question", "parameter")
_NAME = r"[^\W\d][\w.]*"
_ID = r'"[^"]+"|[^\s"()]+(?: [^\s"(),;]+)*'
_TOKEN = re.compile(
    rf"\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?:(question|parameter)\s*\(\s*({_ID})\s*\))|({_NAME}|\S))"
)
_BEFORE_COMMA = re.compile(r"(?<![\w.])(?<![\d.][eE][-+])\d+\Z")
_FROM_COMMA = re.compile(r",\d+(?![\d.])(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Expression:
    """One of `FUNCTIONS` or `OPERATORS` on `arguments`; "mission_time"; or the "question" or "parameter" `name`."""

    kind: str
    arguments: tuple["Expression | float", ...] = ()
    name: str = ""

    def __post_init__(self) -> None:
        least, most = (2, 2) if self.kind in OPERATORS else FUNCTIONS.get(self.kind, (0, 0))
        if not most and self.kind not in (*_NAMED, "mission_time"):
            raise InputError(_("{name} is not one of {names}").format(name=quoted(self.kind), names=listing(FUNCTIONS)))
        if not least <= len(self.arguments) <= most:
            count = _(" or ").join(map(str, dict.fromkeys((least, most))))
            raise InputError(_("{function} takes {count} values").format(function=self.kind, count=count))

    @property
    def depth(self) -> int:
        return 1 + max((each.depth for each in self.arguments if isinstance(each, Expression)), default=0)


Value = Expression | float


def parts(value: Value | None) -> Iterator[Expression]:
    """An expression and all those within it."""
    if isinstance(value, Expression):
        yield value
        for argument in value.arguments:
            yield from parts(argument)


def names(value: Value | None, kind: str) -> list[str]:
    return [part.name for part in parts(value) if part.kind == kind]


def operation(operator: str, left: Value, right: Value) -> Expression:
    joined = Expression(operator, (left, right))
    if joined.depth > MAX_DEPTH:
        raise InputError(_("the formula is nested more than {most} deep").format(most=MAX_DEPTH))
    return joined


def written(value: Value, binding: int = 0) -> str:
    """The text that `parse` reads back as this value."""
    if not isinstance(value, Expression):
        return repr(float(value)).removesuffix(".0").replace("e-0", "e-")
    if value.kind == "parameter" and re.fullmatch(_NAME, value.name) and value.name.lower() not in _RESERVED:
        return value.name
    if value.kind in _NAMED:
        return (
            f"{value.kind}({value.name})" if re.fullmatch(r'[^\s"()]+', value.name) else f'{value.kind}("{value.name}")'
        )
    if own := OPERATORS.get(value.kind):
        text = f"{written(value.arguments[0], own)} {value.kind} {written(value.arguments[1], own + 1)}"
        return f"({text})" if own < binding else text
    return f"{value.kind}({', '.join(map(written, value.arguments))})" if value.arguments else value.kind


_RESERVED = ("mission_time", "true", "false", *_NAMED)


def parse(text: str) -> Value:
    """Read a number as a person types it, or a formula."""
    try:
        return parse_typed(text, probability=True)
    except ValueError:
        pass
    tokens = list(_TOKEN.finditer(text))[::-1]
    value = _sum(text, tokens, 0)
    if tokens:
        raise _unexpected(text, tokens.pop()[0])
    return value


def _unexpected(text: str, token: str) -> InputError:
    cause = _("{text} is neither a number nor a formula: {token} is unexpected") if token else _("{text} is unfinished")
    return InputError(cause.format(text=quoted(text), token=quoted(token.strip())))


def _next_is(tokens: list[re.Match[str]], *symbols: str) -> str:
    return tokens.pop()[4] if tokens and tokens[-1][4] in symbols else ""


def _sum(text: str, tokens: list[re.Match[str]], depth: int) -> Value:
    def product() -> Value:
        value = _term(text, tokens, depth + 1)
        while operator := _next_is(tokens, "*", "/"):
            value = operation(operator, value, _term(text, tokens, depth + 1))
        return value

    value = product()
    while operator := _next_is(tokens, "+", "-"):
        value = operation(operator, value, product())
    return value


def _term(text: str, tokens: list[re.Match[str]], depth: int) -> Value:
    if depth > MAX_DEPTH:
        raise InputError(_("the formula is nested more than {most} deep").format(most=MAX_DEPTH))
    if not tokens:
        raise _unexpected(text, "")
    token = tokens.pop()
    number, kind, name, word = token.groups()
    if number and math.isfinite(float(number)):
        return float(number)
    if kind:
        return Expression(kind, name=name.strip('"'))
    if word == "-":
        value = _term(text, tokens, depth + 1)
        return -value if isinstance(value, float) else operation("-", 0.0, value)
    if not word or not (word == "(" or re.fullmatch(_NAME, word)):
        raise _unexpected(text, token[0])
    if word != "(" and not _next_is(tokens, "("):
        return Expression("mission_time") if word == "mission_time" else Expression("parameter", name=word)
    arguments = [_sum(text, tokens, depth)]
    doubtful = ""
    while word != "(" and tokens and tokens[-1][4] in (",", ";"):
        place = tokens.pop().start(4)
        doubtful = doubtful or _as_one_number(text, place)
        arguments.append(_sum(text, tokens, depth))
    if not _next_is(tokens, ")"):
        raise _unexpected(text, tokens[-1][0] if tokens else "")
    if word == "(":
        return arguments[0]
    # With an optional last value, both readings can fit: exponential(2,5e-6) would be a rate of 2 for 5e-6 hours.
    if doubtful and len(arguments) > FUNCTIONS.get(word.lower(), (math.inf,))[0]:
        cause = _(
            "{text} could be one number or two; in a formula, write decimals with a point, thousands with no "
            "separator, and a space after the comma between two values"
        )
        raise InputError(cause.format(text=quoted(doubtful)))
    return Expression(word.lower(), tuple(arguments))


def _as_one_number(text: str, place: int) -> str:
    """The number in which the separator at this place could be a decimal or a thousands comma, or ""."""
    whole = _BEFORE_COMMA.search(text, max(place - 40, 0), place)
    rest = _FROM_COMMA.match(text, place)
    return whole[0] + rest[0] if whole and rest else ""
