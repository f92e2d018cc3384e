"""Experts as they are typed, or pasted from a mail program or a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tabular import Layout
from tabular.numbers import is_number, parse_number
from tabular.reading.layout import heading_key
from tabular.text import clean
from tabular.wording import quoted

_PLAIN = r"[^\s<>,;:\"()\[\]]*"
# An address that a mail program repeats, as a link or as the name, is there once.
_ADDRESS = re.compile(
    rf"""(?<![^\s<>,;:"()\[\]])'?(?:mailto:)?(?P<address>(?!')(?:{_PLAIN})@{_PLAIN}?)'?\.?(?=[\s<>,;:"()\[\]]|$)"""
    r"""(?:["' ]*[<(\[](?:mailto:)?(?P=address)[>)\]])*""",
    re.IGNORECASE,
)
_FIELD = re.compile(r"(?:to|cc|bcc|from) ?: ?", re.IGNORECASE)
_QUOTED_OR_PLAIN = re.compile(r'(?:"[^"]*"|[^;])+')
_WEIGHT_FIRST = re.compile(r"[>)\]\"]*[ ,;]*([-+]?\d*[.,]?\d+ ?%?) ?[,;](.*)")
_NAME_AFTER = re.compile(r">? ?\(([^()]*)\)(.*)")
_LONGEST_WORD = 400


class Listed(NamedTuple):
    name: str
    address: str = ""
    weight: float | None = None


def is_plain_header(line: str, layout: Layout) -> bool:
    """Whether it heads only what a line holds anyway: a name, an address and a weight, in that order."""

    def any_of(*columns: str) -> str:
        return "(?:{})s?".format("|".join(key for key, name in layout.names.items() if name in columns))

    name, address, weight = any_of("name", "expert"), any_of("email"), any_of("weight")
    return "@" not in line and bool(re.fullmatch(f"{name}|(?:{name})?{address}(?:{weight})?", heading_key(line)))


def heads_a_table(line: str, layout: Layout) -> bool:
    cells = [clean(cell).strip('"') for cell in re.split("[\t,;|]", line)]
    return "@" not in line and len(cells) > 1 and any(map(layout.is_key, cells))


def has_unknown_header(lines: Sequence[str]) -> bool:
    """Whether the first line has several cells but no address, while every other line has one."""
    return len(lines) > 1 and "\t" in lines[0].strip() and "@" not in lines[0] and all("@" in x for x in lines[1:])


def listed_in(line: str) -> Iterator[Listed]:
    """Raises ValueError for whatever might be taken for something that it is not."""
    if any(len(word) > _LONGEST_WORD for word in re.split(r"[\s,;]", line)):
        raise ValueError(_("this is far too long"))
    cells = [clean(cell) for cell in line.partition("@")[0].split("\t")]
    if len(cells) > 1 and any(map(is_number, cells[:-1] if "@" in line else cells)):
        raise ValueError(_("a number stands before the address; paste the headings too, so that it can be understood"))
    line = clean(line)
    line = line[field.end() :] if (field := _FIELD.match(line)) else line
    if not (found := list(_ADDRESS.finditer(line))):
        if re.search(r"[,;] ?-?[\d.,]+$", line):
            raise ValueError(_("a weight must follow an address; without one, select the expert afterwards to set it"))
        yield Listed(_name(line))
        return
    before = line[: found[0].start()]
    for match, following in zip(found, [*found[1:], None], strict=True):
        # A mail program lists by name alone those whose address it does not show.
        *unaddressed, name = _names(before) if len(found) > 1 else [_name(before)]
        yield from map(Listed, unaddressed)
        after, weight = line[match.end() : following.start() if following else None], None
        if not name and (bracketed := _NAME_AFTER.fullmatch(after)):
            name, after = _name(bracketed[1]), bracketed[2]
        if following and (weighted := _WEIGHT_FIRST.fullmatch(after)):
            weight, after = _weight(weighted[1]), weighted[2]
        elif not following and (rest := _name(after)):
            if not name and len(found) == 1 and not any(map(str.isdigit, rest)):
                name = rest
            else:
                weight = _weight(rest)
        yield Listed(name, match["address"], weight)
        before = after


def _name(text: str) -> str:
    """Without what stands between it and the addresses. A bracket of its own stays."""
    name = text.lstrip(" <>,;)]").rstrip(" <>,;([")
    name = name[1:-1] if len(name) > 1 and name[0] == name[-1] == "'" else name
    return clean(re.sub(r'[",;]*"[,;]*', " ", name.replace('\\"', "\0")).replace("\0", '"'))


def _names(text: str) -> list[str]:
    *others, own = [_name(part) for part in _QUOTED_OR_PLAIN.findall(f"{text} ")]
    return [*filter(None, others), own]


def _weight(text: str) -> float:
    if not is_number(text):
        cause = _("{text} follows the address, but is no weight; for further columns, paste their headings too")
        raise ValueError(cause.format(text=quoted(text)))
    if (weight := parse_number(text)) < 0:
        raise ValueError(_("the weight {text} is negative").format(text=text))
    return weight
