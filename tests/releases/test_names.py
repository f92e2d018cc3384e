"""names.txt lists the first release's public names, their members, and their parameters. Those after * are keywords."""

import inspect
import pkgutil
from pathlib import Path

from elicitation.models import Question


def test_every_released_name_is_there_and_takes_its_arguments():
    broken = []
    for line in Path(__file__).with_name("names.txt").read_text("utf-8").splitlines():
        name, is_called, parameters = line.rstrip(")").partition("(")
        in_order, _star, keywords = (part.split() for part in parameters.partition("*"))
        try:
            found = pkgutil.resolve_name(name)
        except AttributeError:
            broken.append(line)
            continue
        now = list(inspect.signature(found).parameters) if is_called else []
        if now[: len(in_order)] != in_order or not set(keywords) <= set(now):
            broken.append(line)
    assert broken == []


def test_the_kinds_of_question_keep_their_names_and_labels():
    assert len(Question.Kind.values) >= 15
    assert (Question.Kind.CHOICES, "Multiple choice") in Question.Kind.choices
