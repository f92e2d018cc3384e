"""Messages of the packages that work without Django. The site plugs its translator in here."""

from collections.abc import Callable, Iterable

_translate: Callable[[str], str] = str


def translate_with(translator: Callable[[str], str]) -> None:
    global _translate
    _translate = translator


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark a constant for translation; whoever shows it translates it."""
    return message


def listing(names: Iterable[str], most: int = 10) -> str:
    """'A, B, C', cut short where a message would drown in names."""
    names = list(names)
    shown = ", ".join(names[:most])
    if len(names) <= most:
        return shown
    return gettext("{names} and {count} more").format(names=shown, count=len(names) - most)


def quoted(text: str) -> str:
    """A user's text as a message shows it."""
    return f"“{text}”" if len(text) <= 60 else f"“{text[:59]}…”"
