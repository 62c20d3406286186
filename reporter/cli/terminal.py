"""What the commands print. A user's text is never read as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from reporter.document.parts import Chapter


def say(text: object = "", style: str = "", error: bool = False) -> None:
    Console(stderr=error, soft_wrap=True).print(Text(str(text), style))


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and a line for each step in a log."""
    if not sys.stderr.isatty():
        yield lambda step: say(f"{step}...", error=True)
        return
    with Console(stderr=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))


def show_grades(chapter: "Chapter") -> None:
    simulated = ", simulated data" if chapter.report.simulated else ""
    say(f"\n{chapter.report.country}, {chapter.quarter}{simulated}", "bold")
    for tile in (tile for tile in chapter.tiles if tile.grade):
        change = f", {tile.change.lstrip('▲▼ ').lower()}" if tile.change else ""
        say(f"{tile.title}: grade {tile.grade} of 5{change}. {tile.statement}", "bold")
    say()
    table = Table(box=None, pad_edge=False)
    for heading in ("Indicator", "Period", "Value", "Grade", "Change"):
        table.add_column(
            heading, justify="right" if heading == "Value" else "left", no_wrap=heading != "Indicator"
        )
    for row in chapter.grades:
        cells = [row.name, row.period, row.value.replace("−", "-"), row.grade_text, row.change.lstrip("▲▼ ")]
        table.add_row(*map(Text, cells), style="bold" if (row.grade or 0) >= 4 else "")
    Console(width=None if sys.stdout.isatty() else 120).print(table)
    say()


def show_files(output: Path, site: Path) -> None:
    names = {
        "PDF": "report.pdf",
        **({"Annex": "annex.pdf"} if (output / "annex.pdf").exists() else {}),
        "Word": "report.docx",
        "Email": "summary.eml",
        "Workbook": "data.xlsx",
        "Results": "results.json",
        "Tables": "tables",
    }
    for label, path in {
        **{label: output / name for label, name in names.items()},
        "Site": site / "index.html",
    }.items():
        say(f"{label:<9}{path}")
