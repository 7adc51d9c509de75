import contextlib
import csv
import datetime
import io
import json
import random
import tracemalloc
import zipfile

import pytest
import xlwt

from matchsite.tables import limits
from matchsite.tables.problems import TableError
from matchsite.tables.schema import KINDS
from matchsite.tables.schema.specs import Form
from matchsite.tables.sheets.decoding import Ambiguous, read_json, read_sheet
from matchsite.tables.sheets.workbooks import sheet_names
from tests.tables.saving import as_ods, as_text, as_xls, as_xlsx, raw_ods, zipped

ROWS = [["id", "name"], ["007", "NA"], ["12", "None"], ["s3", "two\nlines"]]
BOOKS = [as_xlsx, as_xls, as_ods]
EXAMPLES = {(spec.example, spec.form is Form.RATINGS) for kind in KINDS.values() for spec in kind.tables}
TITLES = [[], [["Choices, 2027; final"]], [["Our round"], ["Exported:"], []]]


def cells(content, **options):
    sheet = read_sheet("t", content, **options)
    return [row.cells for row in (sheet.header, *sheet.rows)]


@pytest.mark.parametrize("title", TITLES)
def test_each_example_saved_in_each_way_gives_the_same_cells(title):
    tables = {
        f"t{n}": (list(csv.reader(io.StringIO(t))), grid) for n, (t, grid) in enumerate(sorted(EXAMPLES))
    }
    sheets = {name: [*title, *rows] for name, (rows, _) in tables.items()}
    for name, (rows, grid) in tables.items():
        ways = [as_text(sheets[name], s, e) for s in ",;\t|" for e in ("utf-8-sig", "utf-16", "cp1252")]
        ways += [as_xlsx(s=sheets[name]), as_ods(s=sheets[name])]
        for content in ways:
            assert cells(content, blank_corner=grid) == rows, content[:200]
    old = as_xls(**sheets)
    for name, (rows, grid) in list(tables.items())[::8]:
        assert cells(old, sheet=name, blank_corner=grid) == rows


@pytest.mark.parametrize("save", BOOKS)
def test_a_workbook_keeps_ids_and_row_numbers(save):
    sheet = read_sheet("t.csv", save(empty=[], data=[[], ["", *ROWS[0]], [], *(["", *r] for r in ROWS[1:])]))
    assert [sheet.header, *sheet.rows] == list(zip([2, 4, 5, 6], ROWS, strict=True))


@pytest.mark.parametrize("save", BOOKS)
def test_several_sheets_are_a_question(save):
    content = save(One=ROWS, empty=[], Two=[["code"], ["p1"]])
    assert sheet_names("t", content) == ["One", "Two"]
    with pytest.raises(Ambiguous) as caught:
        read_sheet("t", content)
    assert (caught.value.question, caught.value.answers) == (
        "sheet",
        {"One": 'One: "id, name"', "Two": 'Two: "code"'},
    )
    assert cells(content, sheet="two") == [["code"], ["p1"]]
    with pytest.raises(TableError, match='no sheet "Three"'):
        read_sheet("t", content, sheet="Three")
    assert sheet_names("t.xlsx", as_text(ROWS)) is None


def test_values_are_read_as_the_spreadsheet_shows_them():
    values = [True, datetime.date(2027, 3, 1), datetime.datetime(2027, 3, 1, 9, 5, 7), 0.1 + 0.2, "#N/A", 7]

    def change(sheet):
        sheet["B7"].number_format = "000"
        sheet.merge_cells("A2:A7")

    found = cells(as_xlsx(change, s=[["id", "value"], *(["s", value] for value in values)]))
    expected = ["TRUE", "2027-03-01", "2027-03-01 09:05:07", "0.3", "#N/A", "007"]
    assert found[1:] == [["s", text] for text in expected]


def test_an_old_workbook_keeps_its_errors_zeros_dates_and_merged_cells():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("s")
    for column, heading in enumerate(("id", "capacity", "sent", "lecturer")):
        sheet.write(0, column, heading)
    sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="000"))
    sheet.row(1).set_cell_error(1, "#N/A!")
    sheet.write(1, 2, datetime.datetime(2030, 3, 4, 14, 5), xlwt.easyxf(num_format_str="D/M/YY h:mm"))
    sheet.write_merge(1, 2, 3, 3, "l1")
    sheet.write(2, 0, 12.0)
    book.save(content)
    assert cells(content.getvalue())[1:] == [
        ["007", "#N/A", "2030-03-04 14:05:00", "l1"],
        ["12", "", "", "l1"],
    ]


def test_a_formula_that_was_never_calculated_is_no_blank():
    with pytest.raises(TableError, match="row 2: column 2 has a formula with no result"):
        read_sheet("t", as_xlsx(s=[["id", "capacity"], ["a1", "=1+2"]]))


def test_a_real_export_reads_as_calamine_reads_it(real_data):
    from python_calamine import CalamineWorkbook

    path = real_data / "manchester" / "projects-22.02.22.xlsx"
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    expected = [[f"{c:g}" if isinstance(c, float) else c.strip() for c in row] for row in rows]
    assert cells(path.read_bytes()) == [row for row in expected if any(row)]


NAMES = {
    "cp1252": [
        "Zoë",
        "José García",
        "Müller",
        "Françoise",
        "Søren",
        "Muñoz",
        "Hélène",
        "João",
        "Þór",
        "£5",
        "it\u2019s",
        "O\u2019Neil",
    ],
    "cp1250": [
        "Dvořák",
        "Łukasz",
        "Wałęsa",
        "Erdős",
        "Šimić",
        "Černý",
        "Ştefan",
        "Kamiński",
        "Věra",
        "Ďurica",
    ],
    "cp1254": ["Yıldız", "Erdoğan", "Şahin", "İpek"],
    "cp1257": ["Bērziņš", "Jonaitė", "Kęstutis", "Eglė"],
    "cp1251": ["Иванов", "Ольга", "Юлия"],
    "cp1253": ["Νίκος", "Ελένη"],
    "cp932": ["田中", "さくら"],
    "gb18030": ["王伟", "李娜"],
    "mac-roman": ["José", "Müller", "Zoë", "García", "Muñoz", "León"],
}


@pytest.mark.parametrize("page", NAMES)
def test_a_code_page_is_read_rightly_or_asked_about(page):
    for names in (NAMES[page], *([name] for name in NAMES[page])):
        rows = [["id", "name"], *([f"s{n}", name] for n, name in enumerate(names))]
        content = as_text(rows, encoding=page)
        try:
            assert cells(content) == rows
        except Ambiguous as error:
            assert error.question == "encoding"  # noqa: PT017
            assert any(cells(content, encoding=answer) == rows for answer in error.answers)  # noqa: PT017


def test_ordinary_western_names_need_no_question():
    sheet = read_sheet("t", "id,name\ns1,José García\ns2,Zoë Müller\ns3,Muñoz\n".encode("cp1252"))
    assert "read as cp1252" in sheet.notes[0]


def test_a_named_encoding_never_spoils_unicode():
    assert cells("id\nZoë".encode(), encoding="cp1250") == [["id"], ["Zoë"]]
    with pytest.raises(TableError, match="is unknown"):
        read_sheet("t", b"id\n\xe9", encoding="rot13")


def test_only_a_total_that_adds_up_is_skipped():
    sheet = read_sheet("t", b"id,capacity\na1,2\na2,3\nTotal,5\n")
    assert (len(sheet.rows), "row 4 holds the totals" in sheet.notes[0]) == (2, True)
    assert len(read_sheet("t", b"id,capacity\na1,2\na2,3\nTotal,4\n").rows) == 3
    assert cells(b",a,b,Total\ns1,1,2,3\n", blank_corner=True) == [["", "a", "b"], ["s1", "1", "2"]]


def test_pasted_cells_may_start_with_a_quotation():
    assert cells(b'id\ttitle\np1\t"Smart" grids\np2\t"a\nb"\n')[1:] == [
        ["p1", '"Smart" grids'],
        ["p2", "a\nb"],
    ]


def _repeated(rows, columns, text):
    cell = f'<table-cell table:number-columns-repeated="{columns}"><p>{text}</p></table-cell>'
    return f'<table-row table:number-rows-repeated="{rows}">{cell}</table-row>'


def test_far_and_repeated_cells_take_no_memory():
    far = as_xlsx(lambda sheet: sheet.cell(1_048_576, 16_384, "x"), s=ROWS)
    padded = raw_ods(_repeated(1, 1, "id") + _repeated(10**6, 16_384, "") + _repeated(2, 1, "s"))
    tracemalloc.start()
    try:
        assert [row.number for row in read_sheet("t", padded).rows] == [1_000_002, 1_000_003]
        for content, message in [
            (far, 'row 1048576: "x" is in column 16384'),
            (raw_ods(_repeated(10**6, 16_384, "x")), "more than 25,000,000 cells"),
            (raw_ods(_repeated(1, 10**9, "x")), "more than 100,000 columns"),
            (zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "damaged"),
        ]:
            with pytest.raises(TableError, match=message):
                read_sheet("t", content)
        assert tracemalloc.get_traced_memory()[1] < 20 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("limit", "read", "content", "message"),
    [
        ("MAX_FILE_BYTES", read_sheet, b"id\ns1\n", "larger than"),
        ("MAX_FILE_BYTES", read_json, b"[1, 2]", "larger than"),
        ("MAX_UNPACKED_BYTES", read_sheet, zipped({"content.xml": "<a></a>"}), "unpacks to more"),
        ("MAX_CELLS", read_sheet, b"id,name\ns1,Ann\n", "more than 3 cells"),
        ("MAX_LIST_LENGTH", read_json, b"[1,[2],3,4]", "more than 3 entries"),
        ("MAX_JSON_DEPTH", read_json, b"[[[[]]]]", "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_limit_a_file_is_refused(monkeypatch, limit, read, content, message):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(TableError, match=message):
        read("t", content)


@pytest.mark.parametrize("size", range(1, 9))
def test_punctuation_in_json_strings_is_not_counted(monkeypatch, size):
    for name, value in (("_SLICE", size), ("MAX_LIST_LENGTH", 3), ("MAX_JSON_DEPTH", 3)):
        monkeypatch.setattr(limits, name, value)
    draw = random.Random(size)
    for _ in range(100):
        a, b, c = ("".join(draw.choices('"\\[],{', k=draw.randrange(9))) for _ in range(3))
        document = [a, {b: [c, a, b]}, c]
        assert read_json("t", json.dumps(document).encode()) == document
        with pytest.raises(TableError, match="entries"):
            read_json("t", json.dumps([*document, a]).encode())


def _damaged(draw, content):
    content = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(content) + 1)
        patch = draw.choice([draw.randbytes(2), b"", b'"', b"\n", b"\t", b",", b"9", b"-", b"\ntotal,1"])
        content[start : start + draw.choice([0, len(patch), 3])] = patch
    return bytes(content)


def test_no_bytes_crash_the_decoder():
    draw = random.Random(0)
    texts = [as_text([*title, *ROWS], s, e) for title in TITLES for s in ",\t" for e in ("utf-8", "utf-16")]
    books = [as_xlsx(s=ROWS), as_ods(s=ROWS)]
    files = [draw.randbytes(draw.randrange(40)) for _ in range(500)]
    files += [_damaged(draw, content) for content in texts * 100 + books * 50 + [as_xls(s=ROWS)] * 5]
    for book in books * 100:
        archive = zipfile.ZipFile(io.BytesIO(book))
        parts = {name: archive.read(name) for name in archive.namelist()}
        name = draw.choice(
            [name for name in parts if "sheet1" in name or "content" in name or "book" in name]
        )
        files.append(zipped(parts | {name: _damaged(draw, parts[name])}))
    for content in files:
        with contextlib.suppress(TableError):
            assert len({len(row) for row in cells(content, blank_corner=draw.random() < 0.5)}) == 1
        with contextlib.suppress(TableError):
            read_json("t", content)
