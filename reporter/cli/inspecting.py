"""`fsr inspect`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from reporter.cli.terminal import say
from reporter.errors import Problem, UserError


def inspect(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx, xls, ods or Stata file.")],
    sheet: Annotated[str | None, typer.Option(help="By default, every sheet.")] = None,
    values: Annotated[bool, typer.Option("--values", help="Print every value, as CSV.")] = False,
    date_order: Annotated[str | None, typer.Option(help="day-first or month-first.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1252.")] = None,
    find: Annotated[str, typer.Option("--find", "--search", help="Only series with all these words.")] = "",
    table: Annotated[str | None, typer.Option(help="One table of a sheet, by title or number.")] = None,
    column: Annotated[str | None, typer.Option(help="One series, by name, title or code.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(help="Only rows with a label: Bank=A. Repeatable.")
    ] = None,
    by: Annotated[str | None, typer.Option(help="The column of labels that tells series apart.")] = None,
    frequency: Annotated[
        str | None, typer.Option(help="daily, monthly, quarterly, annual or financial.")
    ] = None,
    financial_year_start: Annotated[str | None, typer.Option(help="Its first month: 4 or April.")] = None,
    financial_year_named: Annotated[
        str | None, typer.Option(help="By its start or its end (the default).")
    ] = None,
    delimiter: Annotated[str | None, typer.Option(help="One mark, or tab.")] = None,
    dates: Annotated[str | None, typer.Option(help="The way that the dates run: down or across.")] = None,
    date_column: Annotated[
        list[str] | None, typer.Option(help="A header or letter. Repeat for year, month, day.")
    ] = None,
    header_rows: Annotated[list[str] | None, typer.Option(help="Row numbers, such as 4,5, or none.")] = None,
    missing: Annotated[list[str] | None, typer.Option(help="A mark for no value. Repeatable.")] = None,
) -> None:
    """Show the series in a file, with lines to paste into the definition."""
    from reporter.inputs.inspection import describe_file, list_values

    given = {
        "date_order": date_order,
        "decimal": decimal,
        "encoding": encoding,
        "table": table,
        "column": column,
        "where": dict(map(_label, where or [])),
        "by": by,
        "frequency": frequency,
        "financial_year_start": financial_year_start,
        "financial_year_named": financial_year_named,
        "delimiter": delimiter,
        "dates": dates,
        "date_column": date_column[0] if date_column and len(date_column) == 1 else date_column,
        "missing": missing,
    }
    settings: dict[str, Any] = {name: value for name, value in given.items() if value}
    if header_rows:
        settings["header_rows"] = [
            n for n in re.findall(r"[^\s,\[\]]+", ",".join(header_rows)) if n != "none"
        ]
    if not values:
        print(describe_file(file, sheet, find=find, **settings).rstrip("\n"))
        return
    listing = list_values(file, sheet, find=find, **settings)
    print(listing.text.rstrip("\n"))
    if not listing.has_whole_table:
        raise UserError(*listing.problems)
    for problem in listing.problems:
        say(f"Not read: {problem}", "yellow", error=True)


def _label(text: str) -> tuple[str, str]:
    name, equals, label = text.partition("=")
    if not equals:
        raise UserError(
            Problem("--where", "", f'"{text}" has no "=".', "Write the column and its label: Bank=A.")
        )
    return name.strip(), label.strip()
