"""The workbook: contents, grades, a sheet for each table, and the formula behind each indicator."""

import io
from collections.abc import Sequence
from datetime import datetime

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from reporter.analysis import Analysis
from reporter.chapter.facts.sources import series_label, sources
from reporter.chapter.words import opening, sentences
from reporter.indices.description import DataTable
from reporter.storage.results import GradeRecord, Results
from reporter.toolkit.names import renamer
from reporter.toolkit.terms import headings, term, title_and_unit

_HEADER_ROW = 4
_ACRONYMS = {"roa", "nim"}


def workbook(a: Analysis, results: Results, tables: Sequence[DataTable]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        end, report, writer = a.quarter.end_time, a.definition.report, _Writer(book, a)
        created = datetime(end.year, end.month, end.day)
        book.set_properties({"title": f"{report.title}, {a.quarter}", "created": created})
        title = f"{report.title}: {report.country}, {a.quarter}"
        contents = writer.own_sheet("contents", title, "", sheet=32, shows=62, units=80)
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
        taken = {listed[0].casefold() for listed in self.listed} | {"history"}
        base = "".join(char for char in name if char not in "[]:*?/\\'")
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

    def own_sheet(self, key: str, title: str, unit: str, /, **widths: int) -> Worksheet:
        """One that holds no table of results. `widths` names its columns."""
        header = [*headings(*widths).values()]
        return self.sheet(term(f"workbook.{key}"), title, unit, "", header, [*widths.values()])

    def cells(self, sheet: Worksheet, row: int, values: Sequence[object], first: int = 0) -> None:
        for column, value in enumerate(values, first):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, pd.Period):
                day = value.asfreq("D", "end")
                sheet.write_datetime(row, column, datetime(day.year, day.month, day.day), self.date)
            elif value is not None and value is not pd.NA and value == value:
                sheet.write_number(row, column, value, self.decimal if isinstance(value, float) else None)

    def grades(self, results: Results) -> None:
        lowest, highest = (term(f"grades.{grade}").lower() for grade in (1, 5))
        words = title_and_unit("grades", quarter=results.quarter, lowest=lowest, highest=highest)
        widths = {"name": 48, "period": 11, "value": 11, "grade": 8, "words": 14, "previous_grade": 10}
        sheet = self.own_sheet("grades", *words, **widths, computed_grade=11, note=60)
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
            grades = g.grade, g.grade and term(f"grades.{g.grade}"), g.previous_grade, g.computed_grade
            self.cells(sheet, row, [g.name, g.period, g.value, *grades, note])

    def table(self, table: DataTable) -> None:
        acronyms = _ACRONYMS | {name for name, each in self.a.indicators.items() if each.short_name}
        name = " ".join(
            word.upper() if word in acronyms else word
            for word in table.name.removeprefix("composite_").split("_")
        )
        header = [term("columns.period_end"), *(table.labels.get(column, column) for column in table.frame)]
        sheet = self.sheet(opening(name), table.title, table.unit, _source(self.a, table), header, [12, 16])
        for row, values in enumerate(table.frame.itertuples(name=None), _HEADER_ROW + 1):
            self.cells(sheet, row, values)

    def indicators(self) -> None:
        d, rename = self.a.definition, renamer(self.a.data.sources.aliases)
        words = title_and_unit("formulas")
        sheet = self.own_sheet("formulas", *words, place=46, label=44, formula=70, source=30)
        labels = {place: indicator.label for place, indicator in d.indicators().items()}
        rows = [[place, labels.get(place, ""), text] for place, text in d.all_formulas().items()]
        rows += [
            [f"series.{name}", series_label(self.a, name), series.unit, series.source]
            for name, series in d.series.items()
        ]
        for row, values in enumerate(rows, _HEADER_ROW + 1):
            self.cells(sheet, row, [rename(value) for value in values])


def _source(a: Analysis, table: DataTable) -> str:
    if not (found := sources(a, *table.places)).named:
        return term("workbook.own_calculations")
    others = [term("workbook.others")] if found.others else []
    return term("workbook.sources", sources="; ".join([*found.named, *others]))
