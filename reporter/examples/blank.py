"""The Jamaica definition, pointed at an empty workbook for an analyst to fill."""

import io
import re
import tomllib
from itertools import groupby

from xlsxwriter import Workbook

from reporter.definition.report import DEFINITION_FILE, Definition, SeriesSettings

WORKBOOK = "inputs.xlsx"
_FREQUENCIES = {
    "Daily": "daily",
    "Monthly": "monthly",
    "Quarterly": "quarterly",
    "Banks": "quarterly",
    "Shares": "monthly",
}
_GUIDE = [
    "Fill each sheet from row 4 down, with a date in column A. Any day of a month or quarter will do.",
    "The Banks and Shares sheets take a row for each bank or company and date, with its name in column B.",
    "Leave a cell empty where there is no value. Do not change the names in row 1.",
    "For a series that you do not have, remove it, and the indicators that use it, from report.toml.",
    "Then run: fsr check",
]
_EDITS = [
    (
        r'file = "simulated_(\w+)\.csv"',
        lambda found: f'file = "{WORKBOOK}", sheet = "{found.group(1).capitalize()}"',
    ),
    (r'source = "Simulated"', 'source = ""'),
    (r"simulated = true\nnote = .*\n", ""),
    (r'(?m)^"Simulated ([A-F])" = "Bank .*\n', ""),
    (r"\[confidentiality\.names\]\n", '[confidentiality.names]\n# "Real name" = "Bank A"\n'),
    (r'"Simulated E predecessor" = .*', '# "Absorbed bank" = "Surviving bank"'),
]


def blank_files(jamaica: str) -> dict[str, bytes]:
    text = jamaica
    for pattern, replacement in _EDITS:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    series = list(Definition.model_validate(tomllib.loads(text)).series.values())
    return {DEFINITION_FILE: text.encode("utf-8"), f"data/{WORKBOOK}": _workbook(series)}


def _workbook(series: list[SeriesSettings]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": "#12355b"})
        note = book.add_format({"text_wrap": True, "valign": "top", "bg_color": "#eef2f6"})
        date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        guide = book.add_worksheet("Read me")
        guide.write_column(0, 0, _GUIDE)
        guide.write_row(len(_GUIDE) + 1, 0, ["Sheet", "Column", "Meaning", "Unit", "Frequency"], heading)
        for row, each in enumerate(series, len(_GUIDE) + 2):
            guide.write_row(
                row, 0, [each.sheet, each.column, each.label, each.unit, _FREQUENCIES[each.sheet or ""]]
            )
        for column, width in enumerate([12, 24, 54, 28, 12]):
            guide.set_column(column, column, width)
        for name, group in groupby(series, key=lambda each: each.sheet):
            members, sheet = list(group), book.add_worksheet(name)
            keys = ["date", *filter(None, [members[0].by])]
            sheet.set_column(0, 0, 12, date)
            sheet.set_column(1, len(keys) + len(members), 22)
            sheet.write_row(0, 0, [*keys, *(each.column for each in members)], heading)
            sheet.write_row(1, 0, [*[""] * len(keys), *(each.label for each in members)], note)
            sheet.write_row(2, 0, [*[""] * len(keys), *(each.unit for each in members)], note)
            sheet.freeze_panes(3, len(keys))
    return file.getvalue()
