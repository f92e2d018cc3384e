import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.demo_data", "tests.pace"]

from elicitation.answering import answers  # noqa: E402
from elicitation.models import Study, User  # noqa: E402
from elicitation.panel import links, panel  # noqa: E402
from elicitation.rounds import rounds  # noqa: E402
from elicitation.runtime import jobs  # noqa: E402
from elicitation.studies import studies  # noqa: E402
from fuzzy import SCALES  # noqa: E402
from riskmodel.editor import versions  # noqa: E402
from tests.support import source  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

GATES = "gate,label,type,inputs\nTOP,Release,or,BOTH C\nBOTH,Both barriers fail,and,A B\n"
EVENTS = "event,label\nA,Tubing leaks\nB,Casing leaks\nC,Wellhead is struck\n"
PANEL = "Ana Silva, ana@example.org\nBo Lindqvist, bo@example.org\nChidi Okafor, chidi@example.org"


@pytest.fixture
def owner(db):
    return User.objects.create_user("owner@example.org", "a long password", "Olga Owner")


@pytest.fixture
def owners_client(client, owner):
    client.force_login(owner)
    return client


@pytest.fixture
def empty_study(owner):
    study = Study(title="Cavern seven")
    study.scale = SCALES["common-7"]
    return studies.create(study, owner)


@pytest.fixture
def study(empty_study):
    versions.upload(empty_study, source(GATES, "gates.csv"), source(EVENTS, "events.csv"))
    panel.add(empty_study, panel.read_lines(PANEL))
    return empty_study


@pytest.fixture
def open_round(study):
    return rounds.open_next(study)


@pytest.fixture
def answer():
    """answer(round, "ana", A="M", B="H") saves as that expert."""

    def save(round_, who, **choices):
        participation = round_.participations.get(expert__email__startswith=who)
        ids = dict(round_.questions.values_list("key", "id"))
        answers.save(participation, [answers.Given(ids[key], choice) for key, choice in choices.items()])
        return participation

    return save


@pytest.fixture
def link_of():
    return lambda study, who: links.url(study.experts.get(email__startswith=who).links.last())


@pytest.fixture
def closed_round(open_round, answer):
    answer(open_round, "ana", A="M", B="L", C="VL")
    answer(open_round, "bo", A="H", B="L", C="L")
    answer(open_round, "chidi", A="M", B="FL", C="cannot judge")
    rounds.close(open_round)
    jobs.perform_queued(open_round.study)
    return open_round
