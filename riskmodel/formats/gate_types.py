"""A gate's type as a person writes it."""

import re

from riskmodel.engine import Gate
from riskmodel.engine.fault_tree.structure import GateType
from tabular import InputError, fold
from tabular.wording import gettext as _
from tabular.wording import quoted

_INHIBIT = ("inhibit", "inh")
_TYPES: dict[str, GateType] = {
    **dict.fromkeys(("and", "&", "∩", "∧", *_INHIBIT), "and"),
    **dict.fromkeys(("or", "∪", "∨"), "or"),
    **dict.fromkeys(("xor", "exclusive or", "exclusive-or"), "xor"),
    "not": "not",
}
_VOTING = r"(?:at ?least|vot(?:e|ing)?|k[ -]?(?:/|oo|of|out[ -]of)[ -]?n)"
_VOTE = re.compile(
    rf"(?:{_VOTING} )?\(?(\d{{1,6}})[ -]*(?:/|oo|of|out[ -]of)[ -]*(\d{{1,6}})\)?(?: {_VOTING})?|{_VOTING} ?(\d{{0,6}})"
)
_DYNAMIC = re.compile(
    r"(?:p|priority[ -]|sequential[ -])(?:and|or)(?:[-<].*)?|[cwh]sp|(?:(?:cold|warm|hot) )?spare|seq(?:uence)?|mutex|"
    r"[fpr]dep(?:=.*)?|\d*insp\d*"
)
_NEGATED = re.compile(r"(?:n|not[ -]|xn)(?:and|or)")


def _plain(logic: str) -> str:
    return re.sub(r"[ _-]?gate$", "", fold(logic))


def is_gate_type(logic: str) -> bool:
    """Also one that Tholos does not solve, so that it is refused by its name and not taken for other text."""
    plain = _plain(logic) if len(logic) < 40 else ""
    return plain in _TYPES or any(pattern.fullmatch(plain) for pattern in (_VOTE, _DYNAMIC, _NEGATED))


def is_inhibit(logic: str) -> bool:
    return _plain(logic) in _INHIBIT


def gate_of(name: str, logic: str, inputs: tuple[str, ...], label: str, minimum: str = "") -> Gate:
    """An inhibit gate is an AND gate, one of whose inputs is its condition."""
    plain = _plain(logic)
    if plain in _INHIBIT and len(set(inputs)) < 2:
        raise InputError(_("an inhibit gate needs its condition as a further input"))
    if plain in _TYPES:
        return Gate(name, _TYPES[plain], inputs, label)
    if _DYNAMIC.fullmatch(plain):
        cause = _("{type} is a dynamic gate, which depends on the order of events; Tholos solves only static trees")
        raise InputError(cause.format(type=quoted(logic)))
    if not (vote := _VOTE.fullmatch(plain)):
        cause = _(
            "{type} is not a gate type that Tholos solves; use and, or, not, xor, inhibit, or k-of-n as in “2 of 3”"
        )
        raise InputError(cause.format(type=quoted(logic)))
    if vote[2] and int(vote[2]) not in (len(inputs), len(set(inputs))):
        raise InputError(_("the type is {type}, but the gate has {count} inputs").format(type=logic, count=len(inputs)))
    if not re.fullmatch(r"[0-9]{1,6}", minimum := vote[1] or vote[3] or minimum.removesuffix(".0")):
        raise InputError(_("say how many inputs must occur, as in “2 of 3”"))
    return Gate(name, "atleast", inputs, label, int(minimum))
