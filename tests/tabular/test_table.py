import csv
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from tabular import InputError, Layout, Source, read_table
from tabular.source import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from tests.support import source

LAYOUT = Layout("experts", {"name": [], "weight": ["weights"]}, [["name"]])
CLEAN = "name,weight\nZoë Müller,0.25\nBo,1.5\n"
EXPECTED = [("Zoë Müller", 0.25), ("Bo", 1.5)]


def read(file):
    table = read_table(file, LAYOUT)
    found = [(row["name"], table.number(row, "weight")) for row in table.rows]
    table.check()
    return found


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return Source("book.xlsx", content.getvalue())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding_makes_no_difference(encoding):
    assert read(Source("t.csv", CLEAN.encode(encoding))) == EXPECTED


def test_a_guessed_code_page_is_reported():
    table = read_table(Source("t.csv", "name\nПрофессор Иванова\nИнженер Петров\n".encode("cp1251")), LAYOUT)
    assert table.rows[0]["name"] == "Профессор Иванова"
    assert "cp1251" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Panel of 2026, final\n\n" + CLEAN + ",\n\n",
        ' NAME , Weights \n "Zoë\u00a0Müller" , 25 %\n\nBo\u200b,15E-1',
        ",weight,name,,\n0,0.25,Zoe\u0308 Müller,,\n1,1.5,Bo,,\n",
        'name,weight,hobby\nZoë Müller,"0,25",chess\nname,weight,hobby\nBo,"1,5"\n',
    ],
)
def test_the_way_of_saving_makes_no_difference(text):
    assert read(source(text)) == EXPECTED


def test_one_stray_byte_does_not_garble_a_utf8_file():
    with pytest.raises(InputError, match="line 5: a character is not UTF-8"):
        read(Source("t.csv", (CLEAN + "Inès,1\n").encode() + b"Ren\xe9,1\n"))


def test_the_table_is_found_on_any_sheet_below_a_title():
    table = [["Our panel"], [], [None, "Name", "Weight"], *([None, *row] for row in EXPECTED)]
    assert read(workbook(Cover=[["Read me"]], Data=table)) == EXPECTED


def test_of_two_fitting_sheets_the_named_one_is_read_or_neither():
    old, new = [["name", "weight"], ["Old", 1]], [["name", "weight"], *EXPECTED]
    assert read(workbook(Draft=old, Experts=new)) == EXPECTED
    with pytest.raises(InputError, match=r"several sheets.*Draft.*Final"):
        read(workbook(Draft=old, Final=new))


def test_a_formula_without_a_value_is_not_read_as_blank():
    with pytest.raises(InputError, match="sheet “S”, row 2, column weight: a formula has no stored value"):
        read(workbook(S=[["name", "weight"], ["Bo", "=1/2"]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("name,weight\n", "no rows below the header"),
        ("who,what\nBo,1\n", "no header row has the columns.*name"),
        ("name,wieght\nBo,1\n", "row 1, column wieght: .*did you mean “weight”"),
        ("name,weight,Weights\nBo,1,2\n", "row 1, column weight: two columns"),
        ("name,weight\nBo,0,25\n", "row 2: “25” stands in a column with no heading"),
        ('name,weight\nAl,1\n"Bo,1\nCy,2\n', "row 3: a quotation mark is not closed"),
        ('name,weight\nBo,"1,250"\n', "row 2, column weight: .*thousands separator"),
        ("name;weight\nAl;0,5\nBo;1.250\n", "row 3, column weight: .*thousands separator"),
        ("name,weight\n\n\nBo,nan\n", "row 4, column weight: “nan” is not a number"),
        ("name,weight\nBo,1e999\n", "is not a number"),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(source(text))


def test_files_past_a_limit_are_refused():
    with pytest.raises(InputError, match="larger than 20 MB"):
        Source("big.csv", bytes(MAX_BYTES + 1))
    with pytest.raises(InputError, match="more than 500,000 rows"):
        read(source("name\n" + "x\n" * MAX_ROWS))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sheet.xml", bytes(MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="unpacks to more than 100 MB"):
        read(Source("big.xlsx", packed.getvalue()))


NAMES = st.text("abé中,;\"'|= ", min_size=1, max_size=8).map(lambda name: " ".join(name.split())).filter(bool)


@given(
    st.lists(st.tuples(NAMES, st.floats(0, 1)), min_size=1, max_size=5),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_whatever_pythons_csv_writer_saves_reads_back(rows, separator, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows([("name", "weight"), *rows])
    assert read(source(text.getvalue())) == rows


@given(st.sampled_from([b"", b"name,weight\n", b"PK\x03\x04", b"\xff\xfe"]), st.binary(max_size=60))
def test_any_bytes_give_a_table_or_an_error_that_names_the_file(start, rest):
    try:
        outcome = read_table(Source("odd.csv", start + rest), LAYOUT).file
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("odd.csv")
