"""The `fsr` command: arguments in, messages out. Each command imports only what it needs."""

import io
import os
import signal
import sys
from typing import Annotated

import typer

from reporter import __version__
from reporter.cli import checking, drafting, fetching, inspecting, publishing, sending, starting
from reporter.cli.terminal import say
from reporter.errors import UserError

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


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


for command in (
    starting.init,
    inspecting.inspect,
    fetching.fetch,
    checking.check,
    drafting.build,
    drafting.serve,
    drafting.template,
    publishing.publish,
    publishing.verify,
    sending.email,
):
    app.command()(command)
