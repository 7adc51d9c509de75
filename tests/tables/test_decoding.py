import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import algorithms
from matchsite.tables.markets import to_market
from matchsite.tables.problems import TableError
from matchsite.tables.schema import tables_for
from matchsite.tables.sheets.decoding import read_json, read_sheet
from tests.tables.reading import read

TEXT = 'id,name\ns1,Zoë\ns2,"Lind, Ben; Jr"\n'


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        f"```csv\n{TEXT}```\n".encode(),
        'id;name\ns1;Zoë\ns2;"Lind, Ben; Jr"'.encode(),
        "id\tname\ns1\tZoë\ns2\tLind, Ben; Jr".encode(),
        "sep=:\nid:name\ns1:Zoë\ns2:Lind, Ben; Jr".encode(),
        '\n,,,\n,id , name,\n\n,s1\xa0,Zoë,\n,,,\n,s2, "Lind, Ben; Jr",\n'.encode(),
    ],
)
def test_each_way_of_saving_gives_the_same_cells(content):
    sheet = read_sheet("t.csv", content)
    assert sheet.header.cells == ["id", "name"]
    assert [row.cells for row in sheet.rows] == [["s1", "Zoë"], ["s2", "Lind, Ben; Jr"]]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    sheet = read_sheet("t.csv", b'\nid,note\ns1,"two\nlines"\n\ns2,\n')
    assert [row.number for row in sheet.rows] == [3, 5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.encode() + "s3,José".encode("cp1252"), "t.csv, row 4: the text is not UTF-8"),
        (b"PK\x03\x04rest", "t.csv: the workbook is damaged"),
        (b"id\ns\x001\n", "t.csv, row 2: this is not plain text"),
        (b"\n\n", "t.csv: the file is empty"),
        (b'id,name\ns1,"Ann\ns2,Ben\n', "t.csv, row 2: a quotation mark"),
        (b"id,name\ns1,Ann\ns2,Lind, Ben\n", 't.csv, row 3: "Ben" is in column 3, which has no heading'),
        (b"id\nann,bob\ncy,di\n", "t.csv, row 1: column 2 has no heading"),
        (b"Our students\nann;bob\ncy;di\n", "t.csv, row 1: column 2 has no heading"),
        (b"<html><table><tr><td>id", "t.csv: this is a web page"),
        (b"id,a;b\ns1,c;d\n", 't.csv: columns could be separated by "," or ";"'),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(content, message):
    with pytest.raises(TableError) as caught:
        read_sheet("t.csv", content)
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"students": {"s1": {}, "s2": {}, "s1": {}}}', '"s1" is repeated'),
        (b'{"kind":\n oops}', "line 2, column 2"),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 5000, "too many digits"),
        (b'{"\xe9": 1}', "save it as JSON in UTF-8"),
    ],
    ids=["repeated key", "syntax", "nesting", "digits", "code page"],
)
def test_bad_json_is_refused_with_its_cause(content, message):
    with pytest.raises(TableError, match=message):
        read_json("m.json", content)


PIECES = [
    ",",
    ",",
    "\n",
    ";",
    '"',
    "\t",
    "s1",
    "p1",
    "l1",
    "a1",
    "0",
    "-1",
    "1,5",
    "id",
    "rank",
    "choice",
    "²",
]


@settings(max_examples=400)
@given(st.sampled_from(["two-sided", "projects", "selection"]), st.data())
def test_damaged_tables_are_refused_or_give_a_valid_market(kind, data):
    rival = data.draw(st.sampled_from(["rankings", "ratings"]))
    tables = {spec.name: spec.example for spec in tables_for(kind) if not spec.name.endswith(rival)}
    name = data.draw(st.sampled_from(sorted(tables)))
    start = data.draw(st.integers(0, len(tables[name])))
    patch = "".join(data.draw(st.lists(st.sampled_from(PIECES), max_size=3)))
    tables[name] = tables[name][:start] + patch + tables[name][start + data.draw(st.integers(0, 6)) :]
    with contextlib.suppress(TableError):
        algorithms.validate(to_market(read(**tables))[0])
