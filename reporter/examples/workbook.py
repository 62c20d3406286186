"""An empty workbook with a column for each series of a definition."""

import io
from collections.abc import Collection, Mapping

from xlsxwriter import Workbook

from reporter.definition.report import SeriesSettings

WORKBOOK = "inputs.xlsx"
_FREQUENCIES = {
    "Daily": "daily",
    "Monthly": "monthly",
    "Quarterly": "quarterly",
    "Banks": "quarterly",
    "Shares": "monthly",
}
_GUIDE = [
    "Fill in the series that you have, and leave the other columns empty. Whatever needs them is left out.",
    "Start with the gold columns. main_index and reer alone give a verdict on stress, from four years on.",
    "Fill each sheet from row 4 down, with a date in column A. Any day of a month or quarter will do.",
    "The Banks and Shares sheets take a row for each bank or company and date, with its name in column B.",
    "Trading partners may be any countries. For one that you do not need, enter 0 in its three columns.",
    'If you have one dollar rate, put it in usd_buying alone, and in report.toml write: usd = "usd_buying"',
    "Do not change the names in row 1, or delete a column or a sheet.",
    "Then run: fsr check",
]


def blank_workbook(series: Mapping[str, SeriesSettings], matter_most: Collection[str]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        _add_guide(book, series, matter_most)
        note = book.add_format({"text_wrap": True, "valign": "top", "bg_color": "#eef2f6"})
        for title in dict.fromkeys(each.sheet for each in series.values()):
            members = {name: each for name, each in series.items() if each.sheet == title}
            sheet = book.add_worksheet(title)
            keys = ["date", *dict.fromkeys(each.by for each in members.values() if each.by)]
            sheet.set_column(0, 0, 12, book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}))
            sheet.set_column(1, len(keys) + len(members), 22)
            sheet.write_row(0, 0, keys, _heading(book, marked=False))
            for column, (name, each) in enumerate(members.items(), len(keys)):
                sheet.write(0, column, each.column, _heading(book, name in matter_most))
                sheet.write_column(1, column, [each.label, each.unit], note)
            sheet.freeze_panes(3, len(keys))
    return file.getvalue()


def _add_guide(book: Workbook, series: Mapping[str, SeriesSettings], matter_most: Collection[str]) -> None:
    guide, row = book.add_worksheet("Read me"), len(_GUIDE)
    guide.write_column(0, 0, _GUIDE)
    for marked, title in ((True, f"The {len(matter_most)} series that matter most"), (False, "The others")):
        guide.write(row + 1, 0, title, book.add_format({"bold": True, "font_size": 13}))
        guide.write_row(
            row + 2, 0, ["Sheet", "Column", "Meaning", "Unit", "Frequency"], _heading(book, marked)
        )
        row += 3
        for each in (each for name, each in series.items() if (name in matter_most) == marked):
            guide.write_row(
                row, 0, [each.sheet, each.column, each.label, each.unit, _FREQUENCIES[each.sheet or ""]]
            )
            row += 1
    for column, width in enumerate([12, 24, 54, 40, 12]):
        guide.set_column(column, column, width)


def _heading(book: Workbook, marked: bool) -> object:
    ink, fill = ("#000000", "#f2c14e") if marked else ("#ffffff", "#12355b")
    return book.add_format({"bold": True, "font_color": ink, "bg_color": fill})
