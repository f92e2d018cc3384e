"""Which kind of answers a block holds, before its scale is known."""

from collections import Counter
from collections.abc import Sequence

from aggregation.methods.readers.words.terms import OPTION_CODE, YES, Vocabulary, family_of, gives_no_rating
from tabular import fold
from tabular.numbers import is_number

_TICKS = {"0", "1", "checked", "unchecked", "not selected", "ja", "nein", "oui", "non", "sí"}
# A list of boxes to tick makes many columns of yes and no, and those are seldom what the survey is about.
_WORTH_OF_YES = 0.2


def vocabulary_of(columns: Sequence[Sequence[str]], vocabulary: Vocabulary, *, is_survey: bool) -> Vocabulary:
    """That of the family of scales which most cells are on. If there is none, it is the words that columns share."""
    families: dict[str, float] = {}
    owners, cells, known = Counter[str](), Counter[str](), 0.0
    for counts in (Counter(filter(None, column)) for column in columns):
        owners.update(counts.keys())
        cells.update(counts)
        are_ticks = all(fold(text) in _TICKS for text in counts)
        for text, count in counts.items():
            worth = count * (_WORTH_OF_YES if are_ticks or family_of(text) == YES else 1)
            families[family_of(text)] = families.get(family_of(text), 0) + worth
            known += worth * bool(vocabulary.rates(text))
    family = max((name for name in families if name), key=families.__getitem__, default="")
    shared = {x for x, count in owners.items() if count > 1 and len(x) < 60 and not is_number(x)}
    shared = {text for text in shared if gives_no_rating(text) is None}
    unknown = {text for text in shared if vocabulary.rates(text) is False}
    if not is_survey and known and 2 * len(unknown) <= len(shared):
        return vocabulary.within(family)
    if not is_survey:
        # Beside words that others use too, a word that only one expert uses is an answer as well.
        beside = {x for column in columns if shared.intersection(column) for x in column if x.count(" ") < 3}
        return vocabulary.within(family, shared | {x for x in beside if x and not is_number(x)})
    unknown = {text for text in unknown if fold(text) not in _TICKS} | set(filter(OPTION_CODE.fullmatch, cells))
    if known and sum(cells[text] for text in unknown if not family_of(text)) <= known:
        return vocabulary.within(family)
    return vocabulary.within(family if family != YES or not unknown else "none", unknown or shared)
