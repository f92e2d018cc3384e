import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.panel import panel
from tabular import InputError
from tests.support import ROOT, confirm, source


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Ana Silva, Ana@Example.org ", ("Ana Silva", "ana@example.org", None)),
        ('"Silva, Ana" <ana@example.org>;', ("Silva, Ana", "ana@example.org", None)),
        ("Ana Silva\tana@example.org\t0,25", ("Ana Silva", "ana@example.org", 0.25)),
        ("ana@example.org", ("", "ana@example.org", None)),
        ("Ana Silva (TU Wien)", ("Ana Silva (TU Wien)", "", None)),
    ],
)
def test_a_pasted_line(line, expected):
    (newcomer,) = panel.read_lines(line)
    assert (newcomer.name, newcomer.email, newcomer.weight) == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Bo, bo@example.org, -1", "the weight -1 is negative"),
        ("Bo, bo@example", "“bo@example” is not an email address"),
        ("bo@example.org, Bo, cy@example.org, Cy", "“Cy” follows the address, but is no weight"),
        ("Bo\tbo@example.org\tOperators", "“Operators” follows the address, but is no weight"),
        ("Bo\t2\tbo@example.org", "a number stands before the address"),
        ("Bo\t2", "a number stands before the address"),
        ("Bo, @", "“@” is not an email address"),
        ("Bo, 0.5", "a weight must follow an address"),
    ],
)
def test_a_faulty_line_is_named(line, message):
    with pytest.raises(InputError, match=f"Line 2: {message}"):
        panel.read_lines(f"ana@example.org\n{line}")


ANA, BO = ("Ana Silva", "ana@example.org"), ("Bo L", "bo@example.org")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"Ana Silva" <ana@example.org>; "Bo L" <bo@example.org>', [ANA, BO]),
        ("To: Ana Silva <ana@example.org>, Bo L <bo@example.org>,", [ANA, BO]),
        ("'Ana Silva' <ana@example.org>;Bo L [mailto:bo@example.org];", [ANA, BO]),
        ("ana@example.org (Ana Silva), bo@example.org (Bo L)", [ANA, BO]),
        ("Ana Silva (ana@example.org); Bo L (bo@example.org)", [ANA, BO]),
        ("Ana Silva <ana@example.org<mailto:ana@example.org>>; Bo L <BO@example.org>", [ANA, BO]),
        ("'ana@example.org' <ana@example.org>; o'neil@example.org", [("", ANA[1]), ("", "o'neil@example.org")]),
        ("ana@example.org bo@example.org", [("", ANA[1]), ("", BO[1])]),
        ('"Silva, Ana" <ana@example.org>, "L; Bo" <bo@example.org>', [("Silva, Ana", ANA[1]), ("L; Bo", BO[1])]),
        ("Silva, Ana <ana@example.org>; L, Bo <bo@example.org>", [("Silva, Ana", ANA[1]), ("L, Bo", BO[1])]),
        ("Ana Silva <ana@example.org>; Cy; Bo L <bo@example.org>", [ANA, ("Cy", ""), BO]),
        ("name email\nAna Silva ana@example.org\nBo L bo@example.org", [ANA, BO]),
        ("Name, E-mail address\nSilva, Ana, ana@example.org", [("Silva, Ana", ANA[1])]),
        ("Email\nana@example.org", [("", ANA[1])]),
        ("\nName\tEmail\r\nAna Silva\tana@example.org\r\nBo L\tbo@example.org\r\n", [ANA, BO]),
        ("Ana\tSilva\tana@example.org\nbo@example.org\tBo L", [ANA, BO]),
        ("E-mail\tSurname\tFirst name\nana@example.org\tSilva\tAna", [ANA]),
    ],
)
def test_pasted_addresses_give_one_expert_each(text, expected):
    assert [(each.name, each.email) for each in panel.read_lines(text)] == expected


def test_several_experts_on_a_line_keep_their_own_weights():
    found = panel.read_lines("Ana, ana@example.org, 0,5; Bo, bo@example.org, ２")
    assert [(each.name, each.weight) for each in found] == [("Ana", 0.5), ("Bo", 2)]


def test_cells_pasted_with_their_headings_bring_groups_and_weights_and_name_what_is_left_out(
    empty_study, owners_client
):
    lines = "Weight\tName\tGroup\tEmail\tRoom\n2\tSilva, Ana\tOperators\tana@example.org\t12"
    page = owners_client.post(reverse("panel", args=[empty_study.id]), {"lines": lines}, follow=True)
    assert list(empty_study.experts.values_list("name", "group", "weight")) == [("Silva, Ana", "Operators", 2)]
    assert "left out column “Room”" in page.text


def test_headings_in_another_language_do_not_become_an_expert():
    with pytest.raises(InputError, match="Line 1: this seems to hold headings"):
        panel.read_lines("Nombre\tCorreo\nAna\tana@example.org")


def test_a_group_in_merged_cells_holds_for_each_of_their_experts(empty_study, owners_client):
    table = SimpleUploadedFile("panel.xlsx", (ROOT / "tests/data/sheets/merged-panel.xlsx").read_bytes())
    confirm(owners_client, owners_client.post(reverse("panel", args=[empty_study.id]), {"table": table}))
    assert sorted(empty_study.experts.values_list("group", flat=True)) == ["Operators"] * 3 + ["Regulators"] * 2


def test_an_experts_figures_may_be_typed_in_any_digits(study, owners_client):
    expert = study.experts.first()
    url = reverse("expert", args=[expert.id])
    assert 'type="number"' not in owners_client.get(url).text
    owners_client.post(url, {"name": expert.name, "weight": "٠٫٥", "years": "１２．５"})
    assert study.experts.values_list("weight", "years").first() == (0.5, 12.5)


def test_a_byte_order_mark_and_letter_case_do_not_make_a_second_expert(empty_study):
    table = source("\ufeffE-mail,First name,Surname\nAna.Silva@Example.org ,Ana,Silva\nana.silva@example.org,,\n")
    panel.add(empty_study, panel.read_table(table))
    assert list(empty_study.experts.values_list("name", "email")) == [("Ana Silva", "ana.silva@example.org")]


def test_a_row_of_totals_is_no_expert():
    assert [each.name for each in panel.read_table(source("name,weight\nAna,0.4\nBo,0.6\nTotal,1\n"))] == ["Ana", "Bo"]


def test_a_negative_weight_names_its_row_adds_nobody_and_keeps_what_was_typed(empty_study, owners_client):
    table = SimpleUploadedFile("panel.csv", b"name,email,weight\nAna,ana@example.org,1\nBo,bo@example.org,-0.2\n")
    page = owners_client.post(reverse("panel", args=[empty_study.id]), {"lines": "Cy,  cy@example.org", "table": table})
    assert "panel.csv, row 3, column weight: the weight -0.2 is negative" in page.text
    assert "Cy,  cy@example.org</textarea>" in page.text
    assert not empty_study.experts.exists()


def test_a_second_weight_for_a_listed_expert_is_not_dropped_silently(study):
    with pytest.raises(InputError, match="Line 2: “Ana Silva” is already listed, with another weight"):
        panel.add(study, panel.read_lines("new@example.org\nana@example.org, 3"))
    assert study.experts.count() == 3


def test_a_late_joiner_is_invited_to_the_open_round(open_round):
    panel.add(open_round.study, panel.read_lines("Dee, dee@example.org"))
    assert open_round.participations.count() == 4
    assert open_round.messages.filter(recipient="dee@example.org").count() == 1


def test_only_an_expert_without_answers_can_be_removed(open_round, answer, owners_client):
    answer(open_round, "ana", A="M")
    for expert in open_round.study.experts.all():
        page = owners_client.post(reverse("remove_expert", args=[expert.id]), follow=True)
    assert [expert.name for expert in open_round.study.experts.all()] == ["Ana Silva"]
    assert "Chidi Okafor is removed" in page.text


def test_a_weight_can_be_edited_with_a_decimal_comma_but_not_below_zero(study, owners_client):
    expert = study.experts.first()
    url, fields = reverse("expert", args=[expert.id]), {"name": expert.name, "email": expert.email}
    assert "cannot be negative" in owners_client.post(url, fields | {"weight": "-1"}).text
    assert "has this address" in owners_client.post(url, fields | {"email": "BO@example.org"}).text
    owners_client.post(url, fields | {"weight": "0,5"})
    assert study.experts.first().weight == 0.5


def test_addresses_may_be_as_a_mail_program_writes_them():
    table = source("name,email\nA,mailto:a@example.org\nB,Bo L <B@example.org>;\nC,c@example.org;")
    assert [each.email for each in panel.read_table(table)] == ["a@example.org", "b@example.org", "c@example.org"]
