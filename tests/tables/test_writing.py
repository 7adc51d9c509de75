import io
import random
from dataclasses import replace

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import algorithms
from algorithms.selection import RULES
from matchsite.tables.dataset import Preference, Role
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables
from matchsite.tables.results.reading import read_allocation
from matchsite.tables.results.writing import csv_for_excel, result_table, result_workbook
from matchsite.tables.schema import KINDS, tables_for
from matchsite.tables.schema.specs import Form
from matchsite.tables.sheets.decoding import read_sheet
from matchsite.tables.sheets.workbooks import write_workbook
from matchsite.tables.writing import tables_of

TEXTS = [
    "=1+1",
    "+44 20",
    "-x",
    "@a",
    "'=b",
    "'c",
    "007",
    "1.50",
    "1E5",
    "#N/A",
    "TRUE",
    "Zoë; 王",
    "_x0041_",
]


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_text_stays_text_and_numbers_are_numbers():
    texts = [*TEXTS, "a\r\nb\x07c", "1234567890123456789", "_x005F_x0041_"]
    rows = [["text", "n"], *([text, str(n)] for n, text in enumerate(texts)), ["12", "-0.25"]]
    content = write_workbook({"a/b": rows})
    sheet = openpyxl.load_workbook(io.BytesIO(content))["a b"]
    assert {(a.data_type, b.data_type) for a, b in sheet.iter_rows(min_row=2)} == {("s", "n")}
    assert (sheet.freeze_panes, sheet["A1"].font.bold, sheet["A2"].value) == ("A2", True, "=1+1")
    for saved in (content, csv_for_excel(rows)):
        assert [row.cells for row in read_sheet("t", saved).rows] == rows[1:]


def test_a_cell_is_never_cut_short():
    with pytest.raises(TableError, match=r"row 2: .* is longer than a cell's"):
        write_workbook({"s": [["id"], ["x" * 40_000]]})


def essence(dataset):
    """All that a dataset says, in order. A blank cell says what an absent column says."""
    records = {
        role: [
            (r.key, {k: v for k, v in r.values.items() if v not in (None, [])}, r.extra)
            for r in found.values()
        ]
        for role, found in dataset.records.items()
        if found
    }
    rankings = {sides: list(found.items()) for sides, found in dataset.rankings.items() if found}
    scores = {key: list(given.items()) for key, given in dataset.scores.items() if given}
    return replace(
        dataset, records=records, rankings=rankings, scores=scores, notes=[], rules=dataset.rules or None
    )


def examples(kind):
    specs = [spec for spec in tables_for(kind) if spec.form is not Form.RATINGS and spec.name != "settings"]
    return read_tables([TableFile(spec.name, spec.name, spec.example.encode()) for spec in specs], kind=kind)


def drawn(kind, seed):
    draw = random.Random(seed)
    dataset = from_market(algorithms.generate(kind, 12, seed)) if seed else examples(kind)
    for records in dataset.records.values():
        for record in records.values():
            record.values["name"] = draw.choice(TEXTS)
            record.extra = {"Room": draw.choice([*TEXTS, ""]), "Year": draw.choice(["1", "2.5"])}
    for rankings in () if KINDS[kind].ticks else dataset.rankings.values():
        for key, preference in rankings.items():
            ids = [other for tier in preference.tiers for other in tier]
            draw.shuffle(ids)
            tiers = [tier for tier in (ids[:1], ids[1:4], ids[4:]) if tier and draw.random() < 0.7]
            rankings[key] = Preference(tiers, exhaustive=draw.random() < 0.5)
    dataset.options = {"unranked": "last"}
    if kind == "selection":
        dataset.rules = {rule.key: draw.randint(1, 5) for rule in draw.sample(RULES, 2)}
    return dataset


@pytest.mark.parametrize(
    "save", [csv_for_excel, lambda rows: write_workbook({"s": rows})], ids=["csv", "xlsx"]
)
@pytest.mark.parametrize("kind", KINDS)
def test_a_dataset_comes_back_unchanged(kind, save):
    for seed in range(4):
        dataset = drawn(kind, seed)
        files = [TableFile(name, name, save(rows)) for name, rows in tables_of(dataset).items()]
        assert essence(read_tables(files)) == essence(dataset)


@pytest.mark.parametrize("kind", algorithms.GENERATED_KINDS)
def test_a_results_workbook_agrees_with_its_table(kind):
    market = algorithms.generate(kind, 15, 1)
    result = algorithms.solve(market).to_dict()
    outcome = algorithms.describe(market, result["matches"], method=result["method"])
    dataset = from_market(market) if kind in KINDS else replace(examples("two-sided"), kind=kind, records={})
    content = result_workbook(outcome, dataset)
    assert [row.cells for row in read_sheet("t", content, sheet="By student").rows] == result_table(
        outcome, dataset
    )[1:]
    assert sorted(read_allocation("t", content, market).matches) == sorted(result["matches"])
    header, *rows = sheets(content)["By supervisor"]
    assert sum(bool(row[header.index("student")]) for row in rows) == sum(
        len(m) - 1 for m in result["matches"]
    )
    assert len(sheets(content)["Unplaced"]) - 1 == sum(not each.partners for each in outcome.placements)


def test_supervisors_are_listed_with_their_loads_and_extra_columns():
    dataset = examples("projects")
    dataset.pinned = None
    dataset.records[Role.LECTURER]["l2"].extra["room"] = "B7"
    outcome = algorithms.describe(to_market(dataset)[0], [["s1", "p1"], ["s2", "p1"]])
    header, *rows = sheets(result_workbook(outcome, dataset))["By supervisor"]
    wanted = [header.index(name) for name in ("supervisor", "load", "capacity", "student", "supervisor room")]
    assert [[row[i] for i in wanted] for row in rows] == [
        ["l1", 2, 2, "s1", ""],
        ["l1", 2, 2, "s2", ""],
        ["l2", 0, 1, "", "B7"],
    ]
