"""The `fsr` command: arguments in, messages out. Each command imports only what it needs."""

import io
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from reporter import __version__
from reporter.cli.terminal import progress, say, show_grades, warn
from reporter.errors import UserError

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

Directory = Annotated[
    Path, typer.Argument(metavar="[DIR]", help="The report's folder.", show_default="the current one")
]
Quarter = Annotated[
    str | None,
    typer.Option(metavar="2026Q3", help="By default, the last that the market data covers in full."),
]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=32, help="Processes to use. By default, one for each core, up to 4.")
]


def main() -> None:
    # The work is split between processes, which threads inside NumPy would only slow down.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(prog_name="fsr")
    except UserError as error:
        say(f"{len(error.problems)} problem{'s' * (len(error.problems) != 1)}:", "bold red", error=True)
        for problem in error.problems:
            say(f"- {problem}", error=True)
        sys.exit(2)


@app.callback(invoke_without_command=True)
def fsr(version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False) -> None:
    """Turns spreadsheets into the systemic-risk chapter of a Financial Stability Report."""
    if version:
        say(f"fsr {__version__}")
        raise typer.Exit


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make it.")],
    example: Annotated[str, typer.Option(help="jamaica (simulated) or united-states (real).")] = "jamaica",
    blank: Annotated[bool, typer.Option("--blank", help="An empty workbook in place of the data.")] = False,
) -> None:
    """Make a report folder. Never overwrites."""
    from reporter.commands.init import init

    init(folder, example, blank)
    step = (
        f"Fill in {folder / 'data' / 'inputs.xlsx'}, then run: fsr check" if blank else "Next, run: fsr build"
    )
    say(f'Made {folder}. {step} "{folder}"')


@app.command()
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


@app.command()
def check(
    folder: Directory = Path(),
    quarter: Quarter = None,
    aliases: Annotated[bool, typer.Option("--aliases", help="List each bank's alias.")] = False,
) -> None:
    """List every problem in the definition and the data."""
    from reporter.commands.checkup import checkup

    result = checkup(folder, quarter)
    warn(result.warnings)
    if result.checked is None:
        raise UserError(*result.problems)
    warn(f"{name} is not yet available. {why}" for name, why in result.checked.indices.unavailable.items())
    for bank, alias in result.checked.data.sources.aliases.items() if aliases else []:
        say(f"{alias}: {bank}")
    say(f"No problems. {len(result.checked.raw)} series are ready for {result.checked.quarter}.")


@app.command()
def build(folder: Directory = Path(), quarter: Quarter = None, jobs: Jobs = None) -> None:
    """Build the draft PDF, site, email and workbook."""
    from reporter.pipeline import build

    with progress() as step:
        built = build(folder, quarter, _workers(jobs), step)
    show_grades(built.chapter)
    _show_files(built.output, built.site)
    warn(built.warnings)


@app.command()
def serve(
    folder: Directory = Path(),
    quarter: Quarter = None,
    port: Annotated[int, typer.Option(help="0 picks a free one.")] = 8000,
    jobs: Jobs = None,
) -> None:
    """Preview the site on this computer, refreshed on save."""
    from reporter.commands.serve import Preview

    preview = Preview(folder, quarter, port, _workers(jobs), say)
    say(f"Open {preview.url} in a browser. Press Ctrl-C to stop.")
    try:
        preview.run()
    except KeyboardInterrupt:
        say("Stopped.")


@app.command()
def publish(
    folder: Directory = Path(),
    quarter: Quarter = None,
    to: Annotated[Path | None, typer.Option(metavar="PATH", help="Copy the published site here.")] = None,
    correct: Annotated[
        str | None,
        typer.Option(metavar="REASON", help="Replace a published edition, and keep the earlier one."),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Freeze the quarter's edition."""
    from reporter.commands.publish import publish

    with progress() as step:
        result = publish(folder, quarter, to, correct, _workers(jobs), step)
    if result.chapter:
        show_grades(result.chapter)
        _show_files(result.edition.path, folder / "site")
    if to:
        say(f"The published site is in {to}.")
    warn(result.warnings)


@app.command()
def verify(
    folder: Directory = Path(),
    quarter: Annotated[
        str | None, typer.Option(metavar="2026Q3", help="By default, the latest edition.")
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Recompute a published edition from its stored inputs."""
    from reporter.commands.verify import verify

    with progress() as step:
        edition = verify(folder, quarter, _workers(jobs), step)
    say(
        f"{edition.quarter} holds: its {len(edition.manifest.files)} files are as published, and recomputing"
        " gives the same numbers."
    )


@app.command()
def email(
    folder: Directory = Path(),
    quarter: Quarter = None,
    to: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="In place of the definition's list. Can be repeated."),
    ] = None,
    send: Annotated[bool, typer.Option("--send", help="Really send it.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Send even to those who have had it.")] = False,
    draft: Annotated[
        bool, typer.Option("--draft", help="Use the draft, though the quarter is published.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Show who would get what. Sends only with --send."""
    from reporter.commands.mail import mail, undelivered

    with progress() as step:
        mailing = mail(folder, quarter, to or (), send, again, draft, _workers(jobs), step)
    say(f"Subject: {mailing.message['Subject']}")
    say(f"From:    {mailing.message['From'] or 'not set (email.sender)'}")
    say(f"To:      {', '.join(mailing.recipients) or 'nobody'}")
    say(f"Message: {mailing.file}")
    if mailing.skipped:
        say(f"Already sent to {', '.join(mailing.skipped)}. Add --again to send it once more.")
    if mailing.outcome is None:
        say("Nothing was sent." + ("" if send else " Add --send to send it."))
        return
    say(f"Sent to {', '.join(mailing.outcome.sent) or 'nobody'}.")
    if problems := undelivered(mailing.outcome):
        raise UserError(*problems)


def _workers(jobs: int | None) -> int:
    from reporter.toolkit.workers import available_cores, relax_garbage_collection

    relax_garbage_collection()
    return jobs or available_cores()


def _show_files(output: Path, site: Path) -> None:
    names = {
        "PDF": "report.pdf",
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
