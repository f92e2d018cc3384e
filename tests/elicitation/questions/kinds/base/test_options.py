import csv

from elicitation.questions.kinds.choices import Choices
from elicitation.questions.spec import Spec
from fuzzy import SCALES


def test_ticked_options_can_be_told_apart_even_if_they_hold_the_separator():
    options = ("Seals; valves", "Seals", "valves", '"Wet" gas')
    for ticked in ([1], [2, 3], [1, 2, 4]):
        reading = Choices().describe({"options": ticked}, Spec(options=options), SCALES["common-7"])
        assert next(csv.reader([reading], delimiter=";", skipinitialspace=True)) == [options[x - 1] for x in ticked]
