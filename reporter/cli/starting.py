"""The commands that make a report folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reporter.cli.checking import show_contents
from reporter.cli.terminal import progress, say, warn

if TYPE_CHECKING:
    from reporter.commands.start import Started


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make it.")],
    example: Annotated[str, typer.Option(help="jamaica (simulated) or united-states (real).")] = "jamaica",
    blank: Annotated[bool, typer.Option("--blank", help="An empty workbook in place of the data.")] = False,
    country: Annotated[
        str | None,
        typer.Option(metavar="ZAF", help="A code or a name. Without --blank, it fetches the country's data."),
    ] = None,
) -> None:
    """Make a report folder. Never overwrites."""
    if country is not None and not blank and example == "jamaica":
        from reporter.commands.start import start

        with progress() as step:
            started = start(folder, country, step)
        _show(started)
    else:
        from reporter.commands.init import init

        init(folder, example, blank, country)
    then = (
        f"Fill in {folder / 'data' / 'inputs.xlsx'}, then run: fsr check" if blank else "Next, run: fsr build"
    )
    say(f'Made {folder}. {then} "{folder}"')


def _show(started: "Started") -> None:
    from reporter.examples.starter.search import candidates

    search, labels = started.search, {name: each.label for name, each in candidates().items()}
    say(f"\nFound for {started.country.name}:", "bold")
    for name, each in search.found.items():
        filled = ", with short gaps filled" if each.usable.hasnans else ""
        say(f"  {labels[name]}: {each.usable.index[0]} to {each.usable.index[-1]}{filled} ({each.source})")
    if unfit := {name: why for name, why in search.passed_over.items() if why}:
        say("Not used:", "bold")
    for name, why in unfit.items():
        say(f"  {labels[name]}: {why}")
    if none := [labels[name] for name, why in search.passed_over.items() if not why]:
        say(f"Not found: {'; '.join(none)}.")
    warn(f"{service}: {each.message} {each.fix}" for service, each in search.failures.items())
    show_contents(started.contents)
    say(f"It is for {started.quarter}, the last quarter that its market series all cover.")
    say("\nTo make it better, add to data/report.toml:", "bold")
    for advice in _advice(started):
        say(f"  {advice}")
    say()


def _advice(started: "Started") -> list[str]:
    found, lacking = started.search.found, started.contents.no_verdict
    banks = "a verdict on banks and a stress test" if "banks" in lacking else "a stress test"
    wanted = {
        "Share prices, from your stock exchange. The verdict on stress is much weaker without them.": (
            "shares" not in found
        ),
        f"Banks’ assets, capital, loans and bad loans, under [banks], for {banks}.": True,
        "Ten years of private credit and nominal GDP, for a verdict on credit.": "credit" in lacking,
        "House prices and household credit, for a surer verdict on credit.": (
            "credit" not in lacking and not {"house_prices", "household_credit"} & found.keys()
        ),
        "An interbank rate and a bill yield, to see stress in the money market.": "money_rate" not in found,
        "Quarterly real GDP, for the models of growth.": "real_gdp" not in found,
        "Your country’s own periods of stress, under [[episodes]].": True,
    }
    return [advice for advice, applies in wanted.items() if applies]
