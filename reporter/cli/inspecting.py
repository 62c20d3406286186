"""`fsr inspect`."""

from pathlib import Path
from typing import Annotated

import typer


def inspect(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, xlsx, xls or ods file.")],
    sheet: Annotated[str | None, typer.Option(help="By default, every sheet.")] = None,
    values: Annotated[bool, typer.Option("--values", help="Print every value, as CSV.")] = False,
    date_order: Annotated[str | None, typer.Option(help="day-first or month-first.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1252.")] = None,
) -> None:
    """Show the series in a file, with lines to paste into the definition."""
    from reporter.inputs.inspection import describe_file, values_csv

    settings = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    text = (values_csv if values else describe_file)(file, sheet, **{k: v for k, v in settings.items() if v})
    print(text.rstrip("\n"))
