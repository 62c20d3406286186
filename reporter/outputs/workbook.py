"""The workbook: contents, grades, a sheet for each table, and the formula behind each indicator."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from reporter.analysis import Analysis
from reporter.chapter.facts.sources import series_label, sources
from reporter.chapter.words import sentences
from reporter.indices.description import DataTable
from reporter.storage.results import GradeRecord, Results
from reporter.toolkit.names import renamer
from reporter.toolkit.terms import term

_HEADER_ROW = 4
_ACRONYMS = {"roa", "nim"}


def workbook(a: Analysis, results: Results, tables: Sequence[DataTable]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        end = a.quarter.end_time
        book.set_properties(
            {
                "title": f"{a.definition.report.title}, {a.quarter}",
                "created": datetime(end.year, end.month, end.day),
            }
        )
        writer = _Writer(book, a)
        contents = writer.sheet(
            term("workbook.contents"),
            f"{a.definition.report.title}: {a.definition.report.country}, {a.quarter}",
            "",
            "",
            [term("workbook.sheet"), term("workbook.shows"), term("workbook.units")],
            [32, 62, 80],
        )
        writer.grades(results)
        for table in tables:
            writer.table(table)
        writer.indicators()
        for row, (name, title, unit) in enumerate(writer.listed[1:], _HEADER_ROW + 1):
            contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            writer.cells(contents, row, [title, unit], first=1)
    return file.getvalue()


class _Writer:
    """Text is always written as text, so a label can never become a formula."""

    def __init__(self, book: Workbook, a: Analysis) -> None:
        self.book, self.a = book, a
        self.listed: list[tuple[str, str, str]] = []
        colour = a.definition.report.colour
        self.title = book.add_format({"bold": True, "font_size": 13, "font_color": colour})
        self.header = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "bottom", "bottom": 1, "bg_color": "#eef2f6"}
        )
        self.date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        self.decimal = book.add_format({"num_format": "#,##0.000"})

    def sheet(
        self, name: str, title: str, unit: str, source: str, header: Sequence[str], widths: Sequence[int]
    ) -> Worksheet:
        taken, base = {listed[0].casefold() for listed in self.listed} | {"history"}, name
        name = next(
            n
            for i in range(1, 999)
            if (n := base[:31] if i == 1 else f"{base[:27]} {i}").casefold() not in taken
        )
        self.listed.append((name, title, unit))
        sheet = self.book.add_worksheet(name)
        sheet.write_string(0, 0, title, self.title)
        simulated = term("workbook.simulated") if self.a.definition.report.simulated else ""
        sheet.write_string(1, 0, unit)
        sheet.write_string(2, 0, simulated or source)
        for column, label in enumerate(header):
            sheet.write_string(_HEADER_ROW, column, label, self.header)
            sheet.set_column(column, column, widths[min(column, len(widths) - 1)])
        sheet.freeze_panes(_HEADER_ROW + 1, 1 if len(header) > 4 else 0)
        return sheet

    def cells(self, sheet: Worksheet, row: int, values: Sequence[Any], first: int = 0) -> None:
        for column, value in enumerate(values, first):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, pd.Period):
                day = value.asfreq("D", "end")
                sheet.write_datetime(row, column, datetime(day.year, day.month, day.day), self.date)
            elif value is not None and value is not pd.NA and value == value:
                sheet.write_number(row, column, value, self.decimal if isinstance(value, float) else None)

    def grades(self, results: Results) -> None:
        header = [
            term("workbook.indicator"),
            term("workbook.period"),
            term("workbook.value"),
            term("workbook.grade"),
            term("workbook.words"),
            term("workbook.previous_grade"),
            term("workbook.calculated_grade"),
            term("workbook.note"),
        ]
        sheet = self.sheet(
            term("workbook.grades"),
            term("workbook.grades_for", quarter=results.quarter),
            term("workbook.grades_unit"),
            "",
            header,
            [48, 11, 11, 8, 14, 10, 11, 60],
        )
        verdicts = [
            GradeRecord(
                **row.model_dump(),
                name=reading.indicator.name,
                kind=reading.indicator.kind,
                stale=reading.stale,
                override_reason=reading.override.reason if reading.override else None,
            )
            for row, reading in zip(results.verdicts, self.a.verdicts.values(), strict=True)
        ]
        for row, g in enumerate([*results.grades, *verdicts], _HEADER_ROW + 1):
            note = sentences(g.note, term("workbook.reading_stale") if g.stale else "", g.override_reason)
            self.cells(
                sheet,
                row,
                [
                    g.name,
                    g.period,
                    g.value,
                    g.grade,
                    g.grade and term(f"grades.{g.grade}"),
                    g.previous_grade,
                    g.computed_grade,
                    note,
                ],
            )

    def table(self, table: DataTable) -> None:
        acronyms = _ACRONYMS | {name for name, each in self.a.indicators.items() if each.short_name}
        name = " ".join(
            word.upper() if word in acronyms else word
            for word in table.name.removeprefix("composite_").split("_")
        )
        name = "".join(char for char in name if char not in "[]:*?/\\'")
        header = [term("workbook.period_end"), *(table.labels.get(column, column) for column in table.frame)]
        sheet = self.sheet(
            name[:1].upper() + name[1:],
            table.title,
            table.unit,
            _source(self.a, table),
            header,
            [12, 16],
        )
        for row, values in enumerate(table.frame.itertuples(name=None), _HEADER_ROW + 1):
            self.cells(sheet, row, values)

    def indicators(self) -> None:
        d, rename = self.a.definition, renamer(self.a.data.sources.aliases)
        header = [
            term("workbook.place_definition"),
            term("workbook.label"),
            term("workbook.formula_unit"),
            term("workbook.source"),
        ]
        sheet = self.sheet(
            term("workbook.indicators_sheet"),
            term("workbook.indicators_title"),
            term("workbook.indicators_unit"),
            "",
            header,
            [46, 44, 70, 30],
        )
        labels = {place: indicator.label for place, indicator in d.indicators().items()}
        rows = [[place, labels.get(place, ""), text] for place, text in d.all_formulas().items()]
        rows += [
            [f"series.{name}", series_label(self.a, name), series.unit, series.source]
            for name, series in d.series.items()
        ]
        for row, values in enumerate(rows, _HEADER_ROW + 1):
            self.cells(sheet, row, [rename(value) for value in values])


def _source(a: Analysis, table: DataTable) -> str:
    if a.definition.report.simulated:
        return term("workbook.source_simulated_data")
    if not (found := sources(a, *table.places)).named:
        return term("workbook.source_own_calculations")
    others = [term("workbook.others_data_annex")] if found.others else []
    return term("workbook.sources", sources="; ".join([*found.named, *others]))
