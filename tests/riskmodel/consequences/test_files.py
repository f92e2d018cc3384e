import json
import re

import pandas as pd
import pytest
from defusedxml import ElementTree

from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.formats import write_mef, write_yaml
from tabular import InputError
from tests.riskmodel.consequences.support import BOTH, TREE, WEATHER, example, model
from tests.support import ROOT, close_to
from tholos.cli import main

EXAMPLES = ("salt-cavern", "storage-wells", "membrane-reformer")
CAVERN = str(ROOT / "examples/salt-cavern/model.yaml")


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_model_is_written_as_it_was_read(name):
    first = model(
        example(name).replace("label: Farm", 'label: "Farm, {old}: #1"').replace("37.5 kW/m²", '"37,5 kW/m²"')
    )
    again = model(write_yaml(first))
    assert (again.bowtie or again.tree).scene == (first.bowtie or first.tree).scene != ()


def test_open_psa_says_that_it_leaves_the_wells_out():
    assert "MEF has no consequences" in str(write_mef(model(example("storage-wells")))[1])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("50 kg/s", "50", "line 8: R, rate: “50” needs a unit, as in 25 kg/s"),
        ("50 kg/s", "50 kg", "line 8: R, rate: “50 kg” has no unit for this"),
        ("rate:", "rat:", "line 8: “rat” is not one of"),
        ("rate:", "mass: 1 kg, rate:", "R, mass: this model takes no such input"),
        (", exposure: 30 s", "", "line 10: JET, exposure: this is needed"),
        ("outcomes: FIRE", "outcomes: BANG", "“BANG” is not one of FIRE, CLOUD"),
        ("outcomes: FIRE, ", "", "needs its release, and the outcomes"),
        ("gas: CH4", "gas: N2", "does not burn"),
        ("given, gas: CH4, rate: 50 kg/s, duration: 1 h", "instant, gas: CH4, mass: 1 t", "needs a steady release"),
        ("given", "orifice, pressure: 0.5 bar, temperature: 9 °C, diameter: 1 cm", "write a gauge pressure as barg"),
        ("2 m/s", "2 m/s, share: 20 %", "add up to 90 %"),
        (WEATHER, "", "add a weather class first"),
        ("FLASH: {", "R: {", "the id “R” is already taken"),
        ("flash-fire", "toxic, exposure: 1 min, substance: H2S", "R holds no H2S"),
        ("hazards:", "gases: {G: {model: mixture, composition: {H2: 20, CH4: 80}}}\nhazards:", "must be from 0 to 1"),
        ("hazards:", "places: {A: {distance: 9 m, people: 2}}\nhazards:", "a place with people needs one"),
        ("hazards:", "zones: [{outcome: FIRE, lethality: 1, distance: 9 m}]\nhazards:", "either hazards or zones"),
        ("hazards:", "cases: {K: {set: {R.rate: 9 m}}}\nhazards:", "line 10: K, R: rate: “9 m” has no unit"),
        ("hazards:", "cases: {K: {set: {X.rate: 9 m}}}\nhazards:", "“X.rate” is no input"),
        ("hazards:", "entry_types: {W: {failure: 0.1}}\nhazards:", "only a fault tree has entry_types"),
        (
            "hazards:",
            "cases:\n" + "".join(f"  K{n}: {{set: {{R.gas: H2}}}}\n" for n in range(200)) + "hazards:",
            "must not exceed 600",
        ),
        ("basis: year", "basis: demand", "Risk criteria are per year"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_refused_with_its_place(old, new, cause):
    with pytest.raises(InputError) as refusal:
        model(BOTH.replace(old, new)).assessed()
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "inputs: [WELLHEAD, ANNULUS_TO_GROUND]",
            "inputs: [WELLHEAD, ANNULUS_TO_GROUND, VALVE]",
            "exactly its pathways",
        ),
        ("barriers: [PACKER]", "barriers: [TUBING]", "already have a split"),
        ("SURFACE_CASING, INTERMEDIATE]", "SURFACE_CASING]", "INTERMEDIATE have no split"),
        (", RUPTURE: HOLE_44", "", "there is none for RUPTURE"),
        ("SMALL: HOLE_1,", "SMALL: HOLE_44,", "must rise with the failure modes"),
        ("entry_share: 9 %", "entry_share: 19 %", "add up to 110 %"),
    ],
)
def test_wells_that_do_not_fit_their_tree_are_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        model(example("storage-wells").replace(old, new))


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_assessed_to_a_workbook_and_a_plot(name, tmp_path, capsys):
    files = ["-o", str(tmp_path / "a.xlsx"), "--export", str(tmp_path / "a.svg"), "--diagram", "transect"]
    assert main(["assess", str(ROOT / "examples" / name / "model.yaml"), *files, "--format", "json"]) == 0
    first = json.loads(capsys.readouterr().out)["harm"]["cases"][0]
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None)
    curve = sheets["Individual risk"].query("Case == @first['label']")
    assert list(curve["Risk a year"]) == close_to(first["transect"]["value"])
    assert sheets["Harm"][first["label"]][0] == close_to(first["setbacks"][0]["distance"]["value"])
    assert first["label"] in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def test_a_panel_gives_the_ignition_and_an_input_is_changed(capsys):
    asked = ["--set", "IGNITION=question(IGNITION)", "--estimates", CAVERN.replace("model.yaml", "estimates.csv")]
    assert main(["assess", CAVERN, *asked, "--input", "RISER.duration=2 min", "--format", "json"]) == 0
    first = json.loads(capsys.readouterr().out)["harm"]["cases"][0]
    assert first["outcomes"][1]["frequency"]["value"] == close_to(6.5e-5 * 0.9 * 0.5)
    assert first["places"][0]["risk"]["lowest"] < first["places"][0]["risk"]["value"]
    assert [first["expected_release"][x] for x in ("value", "lowest", "highest")] == close_to(
        [6.5e-5 * 120 * 175] * 3, 0.01
    )


@pytest.mark.parametrize(
    "table",
    [
        "outcome,lethality,distance,fatalities\nFIRE,60 %,0.04 km,2.5",
        "Computed elsewhere\n\nOutcome;Fatality level;Effect distance (m);Deaths\n fire ;0,6;40;2,5\n",
    ],
)
def test_zones_come_from_a_table(table, tmp_path, capsys):
    (tmp_path / "m.yaml").write_text(TREE + "places: {A: {distance: 40 m}, B: {distance: 40.1 m}}")
    (tmp_path / "z.csv").write_text(table)
    command = ["assess", str(tmp_path / "m.yaml"), "--zones", str(tmp_path / "z.csv"), "--format", "json"]
    assert main(command) == 0
    first = json.loads(capsys.readouterr().out)["harm"]["cases"][0]
    assert [place["risk"]["value"] for place in first["places"]] == close_to([2.5e-5 * 0.6, 0])
    assert first["expected_deaths"]["value"] == close_to(2.5e-5 * 2.5)
    (tmp_path / "z.csv").write_text("outcome,lethality,distance\nFIRE,1,40\nBANG,1,4 m")
    assert main(command) == 2
    assert [line.split("z.csv, ")[1][:16] for line in capsys.readouterr().err.splitlines()] == [
        "row 2: distance:",
        "row 3: outcome: ",
    ]


def test_the_manual_names_every_input_and_model():
    page = (ROOT / "docs/consequences.md").read_text("utf-8")
    names = [x for name, section in SECTIONS.items() for x in (name, *section.inputs, *section.models)]
    assert [name for name in names if f"`{name}`" not in page] == []


def test_the_manuals_model_is_assessed():
    text = re.search(r"```yaml\n(.+?)```", (ROOT / "docs/consequences.md").read_text("utf-8"), re.DOTALL)[1]
    found = model(text).assessed().harm.cases[0]
    assert (found.transect.value[0], found.transect.highest[0]) == close_to((1e-4, 3e-4))
