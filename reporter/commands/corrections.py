"""The rules that have been corrected since a release, and which of an edition's numbers each can change."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from reporter.analysis import Analysis


@dataclass(frozen=True)
class Correction:
    """`changes` matches a file's name and a place in it, as in "tables/verdicts.csv:stress_grade.2009Q1"."""

    name: str
    rule: str
    changes: str
    applies: Callable[[Analysis], bool] = lambda a: True

    def explains(self, a: Analysis, file: str, place: str) -> bool:
        return bool(re.match(self.changes, f"{file}:{place}")) and self.applies(a)


CORRECTIONS = (
    Correction(
        "stress-held",
        "The stress verdict now reads at least 4 in the quarter after a 5.",
        r"results.json:(verdicts.stress.\w*grade|verdict_history.stress.grades)"
        r"|tables/verdicts.csv:stress_grade|tables/revisions_verdicts_stress.csv:grade_now",
    ),
    Correction(
        "banks-floors",
        "The banks verdict now has floors for losses, bad loans and a bank that fails.",
        r"results.json:verdict(s|_history).banks|tables/verdicts.csv:banks"
        r"|tables/revisions_verdicts_banks.csv",
    ),
    Correction(
        "late-risk-weights",
        "Accounts that are newer than the risk-weighted assets are now used.",
        r"tables/(bank_ratios|stress_test|verdict_banks).csv",
        lambda a: bool(a.resilience and a.resilience.accounts.weights_of),
    ),
)
