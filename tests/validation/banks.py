"""The stress test on 13 large US banks at 2007Q4, against what then happened to their bad loans.

To print the figures of docs/banks.md: python -m tests.validation.banks
"""

import tempfile
from pathlib import Path

import pandas as pd

from reporter.banks.resilience import resilience
from reporter.banks.stress_test import stress_test
from reporter.errors import Problems
from reporter.folder import Folder
from reporter.inputs.loading import load
from tests.validation.indices import print_table, real_definition

START, END = pd.Period("2007Q4"), pd.Period("2012Q4")


def us_banks():
    """The banks' resilience as at START, and as at END."""
    with tempfile.TemporaryDirectory() as scratch:
        (data := Path(scratch) / "data").mkdir()
        (data / "report.toml").write_text(real_definition("united-states"), encoding="utf-8")
        problems = Problems()
        later = load(Folder(Path(scratch)).materials(), str(END), problems).data
        problems.raise_if_any()
    return tuple(resilience(each, later.definition.banks) for each in (later.at(START), later))


def went_bad(ratio):
    """The rise in a bad-loan ratio from START to its peak, in per cent of the loans that then performed."""
    return 100 * (ratio.loc[START:].max() - ratio.loc[START]) / (100 - ratio.loc[START])


def with_credit_shock(found, size):
    shocks = found.settings.shocks.model_copy(update={"bad_loans": size})
    return stress_test(found.accounts.latest(), shocks, found.settings.minimum_capital).outcomes["credit"]


def own_limits(found):
    """Each bank's reverse test."""
    sheet, settings = pd.DataFrame(found.accounts.latest()), found.settings
    tests = {
        bank: stress_test(dict(sheet.loc[[bank]].items()), settings.shocks, settings.minimum_capital)
        for bank in sheet.index
    }
    return pd.Series({bank: test.reverse.system for bank, test in tests.items()})


def _outcome(outcome):
    below = outcome.below
    return f"{outcome.after:.1f}%; {below.count} of {below.of} banks below, with {below.share:.0%} of assets"


def _at_the_time(then):
    yield "Tier 1 ratio", _outcome(then.test.start)
    yield "After the default credit shock", _outcome(then.test.outcomes["credit"])
    yield (
        "Reverse test",
        f"{then.test.reverse.first:.1f}% for the first bank; {then.test.reverse.system:.1f}% for the system",
    )
    yield "The worst year's credit shock in the data until then", f"{then.worst['credit'].size:.1f}%"


def _afterwards(then, later):
    bad, capital = later.ratios["bad_loans"], later.ratios["capital"]
    size, peak = went_bad(bad.system), bad.system.loc[START:].idxmax()
    each, limits = went_bad(bad.banks), own_limits(then)
    amounts = {key: later.accounts.amounts[key].sum(axis=1) for key in ("capital", "assets")}
    growth = {key: total[peak] / total[START] - 1 for key, total in amounts.items()}
    yield "Bad loans", f"From {bad.system[START]:.1f}% of loans to {bad.system[peak]:.1f}% in {peak}"
    yield "That rise, as a credit shock", f"{size:.1f}%; from {each.min():.1f}% to {each.max():.1f}% by bank"
    yield "The 2007Q4 ratio after that shock", _outcome(with_credit_shock(then, size))
    yield "Banks whose own rise passed their own reverse test", f"{(each > limits).sum()} of {len(each)}"
    lowest = capital.system.loc[START:]
    yield (
        "Reported Tier 1 ratio",
        f"Lowest {lowest.min():.1f}%, in {lowest.idxmin()}; {lowest[peak]:.1f}% in {peak}",
    )
    yield "Banks that ever reported under 6%", f"{(capital.banks.loc[START:].min() < 6).sum()} of {len(each)}"
    yield f"Growth to {peak}", f"Tier 1 capital {growth['capital']:.0%}; assets {growth['assets']:.0%}"


def main():
    then, later = us_banks()
    print_table("13 large US banks", [f"At {START}", "Result"], _at_the_time(then))
    print_table("What followed", [f"To {END}", "Result"], _afterwards(then, later))


if __name__ == "__main__":
    main()
