"""Workbooks."""

import io
from datetime import date, datetime, time

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from build_scripts.inputs import limits

HEADER = ["Timestamp", "T [°C]", "RH %"]
FIRST, SECOND = datetime(2024, 3, 13), datetime(2024, 3, 13, 1)
CLEAN = [HEADER, [FIRST, 21.125, 45.5], [SECOND, -2, 57]]
NOTES = [["Logged by the caretaker"], ["Date", "2024-03-20"]]


def workbook(*sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Tab {number}")
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def formatted(number_format):
    def change(book):
        for cell in book.worksheets[0]["C"][1:]:
            cell.number_format = number_format

    return change


SAVED = {
    "clean": lambda: workbook(CLEAN),
    "title and offset": lambda: workbook([["Log"], [], *([None, *row] for row in CLEAN)]),
    "notes around": lambda: workbook(NOTES, CLEAN, []),
    "hidden copy": lambda: workbook(
        CLEAN, CLEAN, change=lambda book: setattr(book["Tab 2"], "sheet_state", "hidden")
    ),
    "1904": lambda: workbook(CLEAN, change=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)),
    "text": lambda: workbook([HEADER, ["13.03.2024 0:00", 21.125, "45,5"], [SECOND, "-2", "57"]]),
    "serials": lambda: workbook([HEADER, [45364, 21.125, 45.5], [45364 + 1 / 24, -2, 57]]),
    "date and time": lambda: workbook(
        [
            ["Date", "Time", *HEADER[1:]],
            [date(2024, 3, 13), time(0), 21.125, 45.5],
            [date(2024, 3, 13), time(1), -2, 57],
        ]
    ),
    "per cent format": lambda: workbook(
        [HEADER, [FIRST, 21.125, 0.455], [SECOND, -2, 0.57]], change=formatted("0.0%")
    ),
    "unit in the format": lambda: workbook(
        [[*HEADER[:2], "RH"], *CLEAN[1:]], change=formatted('0.0" %"')
    ),
    "totals and a remark": lambda: workbook(
        [*CLEAN[:2], [*CLEAN[2], None, "door open"], [], ["Average", 9.5, 51]]
    ),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_gives_the_same_numbers(read, save):
    table = read(save(), "T phi", name="log.xlsx")
    assert (table.time.tolist(), table.origin) == ([0, 3600], FIRST)
    assert table.columns["T"].tolist() == [21.125 + 273.15, -2 + 273.15]
    assert table.columns["phi"].tolist() == [0.455, 0.57]


def test_error_cells_are_missing(read):
    table = read(workbook([[], ["T"], [290], [], ["#DIV/0!"]]), "T")
    np.testing.assert_array_equal(table.columns["T"], [290, np.nan])
    assert table.lines.tolist() == [3, 5]


def test_choosing_a_sheet(read, refusal):
    content = workbook([["T"], [290]], [["T"], [291]])
    assert "'Tab 1', 'Tab 2' fit equally well" in refusal(content, "T")
    assert read(content, "T", sheet="tab 2").columns["T"] == [291]
    assert "no sheet 'Tab 3'" in refusal(content, "T", sheet="Tab 3")
    assert "--sheet is for xlsx" in refusal("T\n290\n", "T", sheet="Tab 1")


def test_bad_workbooks(refusal, monkeypatch):
    content = workbook(CLEAN)
    assert "damaged" in refusal(content[:-200], "T")
    assert "no data rows" in refusal(workbook([]), "T")
    monkeypatch.setattr(limits, "MAX_BYTES", len(content))
    assert "the unpacked workbook" in refusal(content, "T")
