"""Every verdict, and those that a definition's indices and accounts allow."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.assessment.verdicts.banks import banks_from
from reporter.assessment.verdicts.credit import credit_verdict
from reporter.assessment.verdicts.stress import stress_verdict
from reporter.assessment.verdicts.verdict import Verdict, VerdictRule
from reporter.definition.overrides import verdict_key
from reporter.errors import Problems
from reporter.indices.description import Index
from reporter.inputs.dataset import Dataset

VERDICTS = [
    VerdictRule("stress", lambda data, evidence: stress_verdict(evidence), "market-stress", 1),
    VerdictRule("credit", lambda data, evidence: credit_verdict(evidence), "credit", 3),
    VerdictRule("banks", banks_from, "banking", 2),
]


def verdicts(
    data: Dataset,
    described: Mapping[str, Index[Any]],
    results: Mapping[str, object],
    problems: Problems,
    only: Collection[str] | None = None,
) -> dict[str, Verdict]:
    """By id. One whose data is refused is left out, and its mistakes go to `problems`.

    `only` holds the keys of those that are wanted.
    """
    found: dict[str, Verdict | None] = {}
    for rule in (rule for rule in VERDICTS if only is None or verdict_key(rule.id) in only):
        with problems.collect():
            evidence: dict[str, pd.Series] = {}
            for key, index in described.items():
                evidence |= index.evidence(data, results.get(key)) if index.verdict == rule.id else {}
            found[rule.id] = rule.make(data, evidence)
    return {name: verdict for name, verdict in found.items() if verdict}


def keyed(made: Mapping[str, Verdict]) -> dict[str, Gauge]:
    return {verdict_key(name): verdict.gauge for name, verdict in made.items()}
