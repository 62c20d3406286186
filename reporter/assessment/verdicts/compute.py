"""Makes every verdict that a definition's indices and accounts allow."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.assessment.verdicts.banks import banks_verdict, scored
from reporter.assessment.verdicts.credit import credit_verdict
from reporter.assessment.verdicts.stress import stress_verdict
from reporter.assessment.verdicts.verdict import Verdict
from reporter.banks.accounts import read_accounts
from reporter.banks.ratios import share_below, soundness_ratios
from reporter.definition.overrides import verdict_key
from reporter.errors import NotAvailable, Problems
from reporter.indices.description import Index, VerdictId
from reporter.inputs.dataset import Dataset

VERDICT_IDS: tuple[VerdictId, ...] = ("stress", "credit", "banks")
_NOT_FOR_THE_FLOOR = ("profit", "liquid_assets", "deposits", "bonds", "bond_duration", "net_fx_position")


def verdicts(
    data: Dataset,
    described: Mapping[str, Index[Any]],
    results: Mapping[str, Any],
    problems: Problems,
    only: Collection[str] | None = None,
) -> dict[str, Verdict]:
    """By id. One whose data is refused is left out, and its mistakes go to `problems`.

    `only` holds the keys of those that are wanted.
    """
    found: dict[str, Verdict | None] = {}
    for name in (name for name in VERDICT_IDS if only is None or verdict_key(name) in only):
        with problems.collect():
            evidence: dict[str, pd.Series] = {}
            for key, index in described.items():
                if index.verdict == name:
                    evidence |= index.evidence(data, results.get(key))
            if name == "banks":
                found[name] = _banks(data, evidence)
            else:
                found[name] = stress_verdict(evidence) if name == "stress" else credit_verdict(evidence)
    return {name: verdict for name, verdict in found.items() if verdict}


def keyed(made: Mapping[str, Verdict]) -> dict[str, Gauge]:
    return {verdict_key(name): verdict.gauge for name, verdict in made.items()}


def _banks(data: Dataset, scores: Mapping[str, pd.Series]) -> Verdict | None:
    with suppress(NotAvailable):
        if settings := data.definition.banks:
            # The replay does this for every quarter, so the other accounts are read only if they are needed.
            core = settings.model_copy(update=dict.fromkeys(_NOT_FOR_THE_FLOOR))
            below = share_below(read_accounts(data, core, checked=False), settings.minimum_capital)
            if scores and (made := banks_verdict(scores, below)):
                return made
            return banks_verdict(
                scored(soundness_ratios(read_accounts(data, settings, checked=False))), below
            )
    return banks_verdict(scores)
