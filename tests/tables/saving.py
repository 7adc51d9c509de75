"""Rows saved as spreadsheets save them, by libraries other than ours. A whole number becomes a number."""

import csv
import io
import re
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text


def typed(cell):
    return float(cell) if isinstance(cell, str) and re.fullmatch("0|[1-9][0-9]*", cell) else cell


def _saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_text(rows, separator=",", encoding="utf-8"):
    content = io.StringIO()
    csv.writer(content, delimiter=separator).writerows(rows)
    return content.getvalue().encode(encoding)


def as_xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(map(typed, row)))
    if change:
        change(book.worksheets[0])
    return _saved(book)


def as_xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, typed(cell))
    return _saved(book)


def as_ods(**sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in map(typed, row):
                number = {"valuetype": "float", "value": value} if isinstance(value, float) else {}
                cell = table.TableCell(**number)
                for paragraph in str(value).split("\n"):
                    cell.addElement(text.P(text=paragraph))
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return _saved(book)


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def raw_ods(rows):
    return zipped({"content.xml": f'<o><table:table table:name="s">{rows}</table:table></o>'})
