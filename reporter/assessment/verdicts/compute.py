"""Makes every verdict that a definition's indices and accounts allow."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Gauge
from reporter.assessment.verdicts.banks import banks_verdict, scored
from reporter.assessment.verdicts.credit import credit_verdict
from reporter.assessment.verdicts.floors import ratio_floors
from reporter.assessment.verdicts.stress import stress_verdict
from reporter.assessment.verdicts.verdict import Verdict
from reporter.banks.accounts import read_accounts
from reporter.banks.ratios import share_below, soundness_ratios
from reporter.definition.overrides import verdict_key
from reporter.errors import NotAvailable, Problems
from reporter.indices.afsi import marked_ratios
from reporter.indices.description import Index, VerdictId
from reporter.inputs.dataset import Dataset

VERDICT_IDS: tuple[VerdictId, ...] = ("stress", "credit", "banks")
_FOR_THE_STRESS_TEST = ("bonds", "bond_duration", "net_fx_position")
_ROLES = {"capital": "capital", "bad_loans": "bad_loans", "return_on_assets": "profit"}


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
    floors = [floor for role, values in marked_ratios(data).items() for floor in ratio_floors(role, values)]
    with suppress(NotAvailable):
        if settings := data.definition.banks:
            needed = settings.model_copy(update=dict.fromkeys(_FOR_THE_STRESS_TEST))
            accounts = read_accounts(data, needed, checked=False)
            ratios = soundness_ratios(accounts.newest)
            below = share_below(accounts.newest, settings.minimum_capital)
            for name in (name for name in _ROLES if name in ratios):
                floors += ratio_floors(_ROLES[name], ratios[name].system)
            if len(pd.DataFrame(scores).dropna()) < FEWEST_FOR_A_GRADE:
                own = banks_verdict(scored(soundness_ratios(accounts)), below, floors)
                return own or banks_verdict(scores, below, floors)
            return banks_verdict(scores, below, floors)
    return banks_verdict(scores, None, floors)
