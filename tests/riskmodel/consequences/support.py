from riskmodel.formats import read_model
from tests.support import ROOT, source

TREE = """format: 1
kind: event-tree
time_basis: year
initiating_event: {LEAK: {frequency: 1e-4}}
forks:
  IGNITES: {branches: [{label: Yes, id: P, probability: 0.25, then: FIRE}, {label: No, then: CLOUD}]}
outcomes: {FIRE: , CLOUD: }
"""
RELEASE = "releases: {R: {model: given, gas: CH4, rate: 50 kg/s, duration: 1 h}}\n"
FIRE = "{model: cfer-jet-fire, outcomes: FIRE, release: R, exposure: 30 s}"
FLASH = "{model: flash-fire, outcomes: CLOUD, release: R}"
WEATHER = "weather: {D5: {stability: D, wind_speed: 5 m/s, share: 70 %}, F2: {stability: F, wind_speed: 2 m/s}}\n"
BOTH = f"{TREE}{RELEASE}{WEATHER}hazards: {{JET: {FIRE}, FLASH: {FLASH}}}\n"


def example(name):
    return (ROOT / "examples" / name / "model.yaml").read_text("utf-8")


def model(text):
    return read_model(source(text, "m.yaml"))


def case(text):
    return model(text).assessed().harm.cases[0]
