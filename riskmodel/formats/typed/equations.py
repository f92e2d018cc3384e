"""Boolean equations, such as `TOP = G1 + X3` and `G1 = X1 * X2`, with values such as `X1 = 0.1` among them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from riskmodel.engine import BasicEvent
from riskmodel.engine.fault_tree.expressions import MAX_DEPTH
from riskmodel.formats.gate_types import is_gate_type
from riskmodel.formats.typed.lines import Line, TextReader, quantity_of, without_comment
from riskmodel.formats.typed.sketch import Place, Sketch, TypedGate, check_size, is_code
from riskmodel.formats.typed.values import is_value
from tabular import fold
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import quoted

_SIGNS = {
    **dict.fromkeys(("+", "|", "||", "∪", "∨", "or"), "or"),
    **dict.fromkeys(("*", "·", "⋅", "∙", "•", "×", "∗", ".", "&", "&&", "∩", "∧", "and"), "and"),
    **dict.fromkeys(("⊕", "xor"), "xor"),
    **dict.fromkeys(("¬", "~", "!", "not"), "not"),
    **dict.fromkeys(("'", "’", "′"), "'"),
    **dict.fromkeys("([{", "("),
    **dict.fromkeys(")]}", ")"),
    ",": ",",
}
# A full stop before a digit belongs to a name, as in X1.2, and otherwise means AND.
_TOKEN = re.compile(r'["“]([^"”]+)["”]|(\d+/\d+(?= ?\()|\w+(?:(?:-|\.(?=\d))\w+)*)|(\|\||&&|\S)')
_NAME = r'[^=()"“”]{1,100}?|["“][^"”]{1,100}["”]'
_EQUATION = re.compile(rf"(?:(p|pr|q|prob|λ|lambda) ?[(\[]({_NAME})[)\]]|({_NAME})) ?:?=(?!=) ?(.*)", re.IGNORECASE)
_DESCRIPTION = re.compile(r"([^:]{1,100}?)(?: ?: ?| [-–—] |[ ,;](?=\d*[.,]\d|\d+[eE]-))(.+)")
_OPERATOR = re.compile(r"[+|∪∨*·⋅∙•×∗&∩∧⊕¬]|\b(?:AND|OR|XOR|NOT)\b")
_BETWEEN_STATEMENTS = re.compile(
    r";(?![^()\[\]]{0,100}[)\]])|, (?=[^\s=,()]{1,100}(?: \d+)? ?=|\w+\([^()=]{1,100}\) ?=)"
)
_GOES_ON = re.compile(r"(?:[-+|∪∨*·⋅∙•×∗&∩∧⊕=,(]|\b(?:and|or|xor|not))$", re.IGNORECASE)
_CONTINUES = re.compile(r"[+|∪∨*·⋅∙•×∗&∩∧⊕)]|(?:and|or|xor)\b", re.IGNORECASE)


class _Formula(NamedTuple):
    logic: str
    inputs: list["_Formula | str"]


class _Parser:
    """NOT binds first, then AND, then OR."""

    def __init__(self, text: str) -> None:
        # Each token is its kind and its text. The last is the next.
        self.tokens: list[tuple[str, str]] = []
        for in_quotes, word, sign in _TOKEN.findall(text):
            kind = "quoted" if in_quotes else _SIGNS.get(fold(word) or sign, "name" if word else "unknown")
            self.tokens.append((kind, in_quotes or word or sign))
        self.tokens = [("end", ""), *reversed(self.tokens)]

    def whole(self) -> _Formula | str:
        found = self._any(0)
        self._expect("end")
        return found

    def _takes(self, kind: str) -> bool:
        return self.tokens[-1][0] == kind and bool(self.tokens.pop())

    def _expect(self, kind: str) -> None:
        if not self._takes(kind):
            raise self._unexpected()

    def _unexpected(self) -> ValueError:
        if not (text := self.tokens[-1][1]):
            return ValueError(_("the equation is unfinished"))
        cause = _("{token} is unexpected in an equation, which joins names by + or OR, * or AND, NOT and brackets")
        return ValueError(cause.format(token=quoted(text)))

    def _any(self, depth: int) -> _Formula | str:
        inputs = [self._all(depth)]
        if self._takes("xor"):
            both = _Formula("xor", [*inputs, self._all(depth)])
        else:
            while self._takes("or"):
                inputs.append(self._all(depth))
            both = _Formula("or", inputs)
        if self.tokens[-1][0] in ("or", "xor"):
            raise ValueError(_("put XOR and its two inputs in brackets, since books differ on what it binds"))
        return both if len(both.inputs) > 1 else inputs[0]

    def _all(self, depth: int) -> _Formula | str:
        inputs = [self._one(depth + 1)]
        while self._takes("and") or (self.tokens[-1][0] == "(" and isinstance(inputs[-1], _Formula)):
            inputs.append(self._one(depth + 1))
        return _Formula("and", inputs) if len(inputs) > 1 else inputs[0]

    def _one(self, depth: int) -> _Formula | str:
        if depth > MAX_DEPTH:
            raise ValueError(_("the formula is nested more than {most} deep").format(most=MAX_DEPTH))
        if self._takes("not"):
            return _Formula("not", [self._one(depth + 1)])
        if self._takes("("):
            found = self._any(depth)
            self._expect(")")
        elif self.tokens[-1][0] in ("and", "or", "xor") and self.tokens[-2][0] == "(" and self.tokens[-1][1].isalpha():
            found = self._call(self.tokens.pop()[0], depth)
        else:
            found = self._name()
            if self.tokens[-1][0] == "(" and is_gate_type(found):
                found = self._call(found, depth)
        if self._takes("'"):
            return _Formula("not", [found])
        return found

    def _call(self, logic: str, depth: int) -> _Formula:
        """Such as OR(A, B), 2oo3(A, B, C) or atleast(2, A, B, C)."""
        self._expect("(")
        inputs = [self._any(depth)]
        while self._takes(","):
            inputs.append(self._any(depth))
        self._expect(")")
        if isinstance(count := inputs[0], str) and count.isdecimal() and is_gate_type(f"{logic} {count}"):
            return _Formula(f"{logic} {count}", inputs[1:])
        return _Formula(logic, inputs)

    def _name(self) -> str:
        if self.tokens[-1][0] == "quoted":
            return self.tokens.pop()[1]
        words = []
        while self.tokens[-1][0] == "name":
            words.append(self.tokens.pop()[1])
        if not words:
            raise self._unexpected()
        if len(words) > 1 and (all(map(is_code, words)) or all(len(word) == 1 and word.isalpha() for word in words)):
            raise ValueError(_("put * or + between the names in {text}").format(text=quoted(" ".join(words))))
        return " ".join(words)


def add_equation(name: str, text: str, place: Place, sketch: Sketch, label: str = "") -> None:
    """A formula within a formula becomes a gate of its own, such as G1~and."""

    def add(own: str, formula: _Formula, its_label: str) -> None:
        inputs: list[str] = []
        for each in formula.inputs:
            if isinstance(each, _Formula):
                word = re.sub(r"\W", "", fold(each.logic))
                kinds[word] += 1
                add(inner := f"{name[:80]}~{word}" + f"~{kinds[word]}" * (kinds[word] > 1), each, "")
                each = inner
            inputs.append(each)
        gates.append(TypedGate(own, formula.logic, inputs, place, its_label))

    check_size(place.file, len(text) // 20)
    gates, kinds, whole = list[TypedGate](), Counter[str](), _Parser(text).whole()
    add(name, whole if isinstance(whole, _Formula) else _Formula("or", [whole]), label)
    for gate in (gates[-1], *gates[:-1]):
        sketch.add_gate(gate)


def are_equations(lines: Sequence[Line]) -> bool:
    """Whether one of the first lines joins names by an operator, or equates a name with an id."""
    texts = (clean(without_comment(line.text[:1_000])) for line in lines[:5_000])
    sides = (x[4] for text in texts if "=" in text and (x := _EQUATION.fullmatch(text)) and not is_value(x[4]))
    joined = re.compile(
        rf"{_OPERATOR.pattern}|\w[ )](?i:and|or)[ (]|\w\.[^\W\d]|^\(*(?:\w+|\d+/\d+) ?\(.*,|[~!][\w(\"]|[\w)]'$"
    )
    others = (side for side in sides if not is_gate_type(side) and not is_value(quantity_of(side)[1]))
    return any(joined.search(side) or is_code(side.strip('"()')) for side in others)


def _statements(lines: Iterator[Line]) -> Iterator[Line]:
    """An equation may run on over several lines, and a line may hold several."""
    joined: list[tuple[list[str], Place]] = []
    for line in lines:
        text = clean(line.text)
        is_open = joined and "=" in joined[-1][0][0] and "=" not in text
        if is_open and (_GOES_ON.search(joined[-1][0][-1][-5:]) or _CONTINUES.match(text)):
            joined[-1][0].append(text)
        else:
            joined.append(([text], line.place))
    for texts, place in joined:
        whole = " ".join(texts)
        parts = _BETWEEN_STATEMENTS.split(whole) if "=" in whole else [whole]
        check_size(place.file, len(parts))
        yield from (Line(text, place) for part in parts if (text := part.strip().rstrip(",")))


def read_equations(lines: list[Line], sketch: Sketch, unit: str) -> None:
    reader, described, defined = TextReader(sketch, unit), list[Line](), dict[str, Place]()
    for text, place in _statements(reader.statements(lines)):
        if not (equation := _EQUATION.fullmatch(text)):
            described.append(Line(text, place))
            continue
        name, side = (equation[2] or equation[3]).strip(' "“”'), equation[4]
        with sketch.at(place):
            if (earlier := defined.setdefault(fold(name), place)) is not place and fold(name) in sketch.gates:
                raise ValueError(
                    _("{name} is already defined in {place}").format(name=quoted(name), place=earlier.where())
                )
            if equation[1] or is_value(side) or re.match(r"0[.,]\d+ ?[^\W\d]*$", side):
                reader.add_event(BasicEvent(name), f"{equation[1]}={side}" if equation[1] else side, place)
            else:
                add_equation(name, side, place, sketch)
    used = {fold(name) for gate in sketch.gates.values() for name in (gate.id, *gate.inputs)}
    for line in described:
        _describe(line, used, reader)
    sketch.check()
    reader.finish(lines[0].place.file)


def _describe(line: Line, used: set[str], reader: TextReader) -> None:
    """A line that is no equation gives a label or a value, as "X1: Pump fails" does, or is a title."""
    sketch, match = reader.sketch, _DESCRIPTION.fullmatch(line.text)
    has_number = bool(re.search(r"\d[.,eE%]", line.text))
    if match and (key := fold(match[1])) in used and not _OPERATOR.search(match[2]):
        if is_value(quantity_of(match[2])[1]):
            reader.add_event(BasicEvent(match[1]), match[2], line.place)
        elif key in sketch.gates:
            sketch.gates[key] = sketch.gates[key]._replace(label=match[2])
        else:
            sketch.add_event(BasicEvent(match[1], match[2]), line.place)
    elif (
        "=" in line.text
        or (_OPERATOR.search(line.text) and not re.search(r"[x×*] ?1[0e]", line.text))
        or fold(line.text) in used
        or any(fold(x) in used and (is_code(x) or has_number) for x in re.findall(r"[\w.-]+", line.text))
        or is_code(line.text)
    ):
        sketch.complain(
            line.place, _("{text} is no equation; write one as G1 = X1 * X2").format(text=quoted(line.text))
        )
    else:
        reader.asides.append(line)
