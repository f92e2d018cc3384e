"""Static fault trees in Galileo's textual format, as https://dftbenchmarks.utwente.nl/galileo.html describes it."""

import re
from collections.abc import Iterator

from riskmodel.engine import BasicEvent
from riskmodel.formats.gate_types import is_gate_type
from riskmodel.formats.typed.sketch import Place, Sketch, TypedGate
from riskmodel.formats.typed.values import Values
from tabular import InputError, Problem, fold
from tabular.numbers import parse_number
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

_TOKEN = re.compile(
    r'//.*|/\*(?s:.*?)(?:\*/|\Z)|["“”][^"“”\n]*["“”]?|[;\n]|(?:[^\s;"“”=/]|/(?![/*]))+(?:[ \t]*=[ \t]*[^\s;]*)?|\S'
)
_QUOTES = '"“”'
# With these values, an attribute leaves the event as it is. Dormancy matters only beneath a spare gate.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "phases": 1, "repair": 0}


def read_galileo(file: str, text: str, sketch: Sketch, unit: str) -> None:
    """`unit` is that of the rates, if the user chose one."""
    defined, values = dict[str, Place](), Values(unit or "per hour")
    for words, place in _statements(file, text, sketch):
        name = clean(words[0].strip(_QUOTES))
        with sketch.at(place):
            if words[0].lower() == "toplevel":
                if len(words) != 2 or sketch.top:
                    raise ValueError(_("there must be one “toplevel”, with one name and a semicolon after it"))
                sketch.top = clean(words[1].strip(_QUOTES))
            elif words[0] == "param":
                raise ValueError(_("a parameter has no value in a Galileo file; write the number in its place"))
            elif fold(name) in defined:
                cause = _("{name} is already defined in {place}")
                raise ValueError(cause.format(name=quoted(name), place=defined[fold(name)].where()))
            elif len(words) > 1 and (is_gate_type(words[1]) or "=" not in words[1]):
                defined[fold(name)] = place
                sketch.add_gate(TypedGate(name, words[1], _inputs(words[2:]), place))
            else:
                defined[fold(name)] = place
                sketch.add_event(_event(name, words[1:], values), place)
    sketch.check()
    if not sketch.top or fold(sketch.top) not in sketch.gates:
        raise InputError(Problem(_("a Galileo file names one of its gates as “toplevel”, and this does not"), file))
    if unit:
        sketch.notes += values.notes(file)
    elif values.rates:
        note = _(
            "{file}: a Galileo file states neither a unit of time nor a mission time. The rates of {events} are read "
            "as per hour, and act over 8,760 hours unless you set another mission time, with --mission-time or in the "
            "editor."
        )
        sketch.notes.append(note.format(file=file, events=listing(values.rates)))


def _statements(file: str, text: str, sketch: Sketch) -> Iterator[tuple[list[str], Place]]:
    words, start, line = list[str](), 1, 1
    for match in _TOKEN.finditer(re.sub(r"\r\n?", "\n", text)):
        token = match[0]
        if token.startswith("/*") and not token.endswith("*/"):
            sketch.complain(Place(file, line), _("a comment is not closed"))
        elif token[0] in _QUOTES and (len(token) < 2 or token[-1] not in _QUOTES):
            sketch.complain(Place(file, line), _("a quotation mark is not closed"))
        elif token == ";" and words:
            yield words, Place(file, start)
            words = []
        elif token not in (";", "\n") and not token.startswith(("//", "/*")):
            start = start if words else line
            words.append(token)
        line += token.count("\n")
    if words:
        sketch.complain(Place(file, start), _("a semicolon is missing at the end; is the file cut short?"))


def _inputs(words: list[str]) -> list[str]:
    for word in (word for word in words if word[0] not in _QUOTES):
        if "=" in word or is_gate_type(word):
            raise ValueError(_("{word} stands among the inputs; is a semicolon missing?").format(word=quoted(word)))
    return [clean(word.strip(_QUOTES)) for word in words]


def _event(name: str, words: list[str], values: Values) -> BasicEvent:
    given: dict[str, float] = {}
    for word in words:
        key, equals, text = (part.strip().lower() for part in word.partition("="))
        if not equals or key in given:
            raise ValueError(_("{word} is unexpected; is a semicolon missing?").format(word=quoted(word)))
        given[key] = parse_number(text)
        if key not in ("lambda", "prob", "dorm") and given[key] != _NEUTRAL.get(key):
            raise ValueError(
                _("Tholos does not read {attribute}, only lambda= and prob=").format(attribute=quoted(word))
            )
    if given.keys() >= {"lambda", "prob"}:
        raise ValueError(_("give either lambda= or prob=, and not both"))
    if "lambda" in given:
        return values.valued(BasicEvent(name), repr(given["lambda"]), "rate")
    return BasicEvent(name, value=given.get("prob"))
