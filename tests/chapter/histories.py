"""Made-up economies whose series wander, trend, jump and stall, with every label a series' own."""

import numpy as np
import pandas as pd

from reporter import analysis
from tests.support import checked, worded, write

MONTHS = pd.period_range("2004-01", "2020-12", freq="M")
QUARTERS = pd.period_range("2004Q1", "2020Q4", freq="Q")
LABELS = {
    "spread": "Money spread",
    "shares": "Share index",
    "dollar": "Dollar rate",
    "bond": "Bond yield",
    "capital": "Capital cover",
    "npl": "Overdue loans",
    "inflation": "Inflation",
    "credit": "Private credit",
    "houses": "Real house prices",
    "jobless": "Unemployment",
    "bank_capital": "Capital ratio",
    "bank_bad": "Bad loans",
}
BANKS = {"Harbour Trust": (500, 1.2), "Mountain Savings": (300, 0.9), "River Union": (200, 0.65)}
"""Each one's assets, and its capital ratio as a multiple of the system's."""
DEFINITION = """
[report]
country = "Testland"

[series]
spread = { file = "m.csv", column = "spread", label = "Money spread", unit = "percentage points" }
shares = { file = "m.csv", column = "shares", label = "Share index", unit = "index" }
dollar = { file = "m.csv", column = "dollar", label = "Dollar rate" }
bond = { file = "m.csv", column = "bond", label = "Bond yield", unit = "per cent" }
capital = { file = "q.csv", column = "capital", unit = "per cent" }
npl = { file = "q.csv", column = "npl", unit = "per cent" }
inflation = { file = "q.csv", column = "inflation", unit = "per cent" }
credit = { file = "q.csv", column = "credit" }
houses = { file = "q.csv", column = "houses" }
jobless = { file = "q.csv", column = "jobless", unit = "per cent" }
real_gdp = { file = "q.csv", column = "real_gdp" }
assets = { file = "b.csv", column = "assets", by = "bank" }
equity = { file = "b.csv", column = "equity", by = "bank" }
loans = { file = "b.csv", column = "loans", by = "bank" }
bad = { file = "b.csv", column = "bad", by = "bank" }

[banks]
assets = "assets"
capital = "equity"
loans = "loans"
bad_loans = "bad"
minimum_capital = 4

[jfsi]
start = "2007-01"
markets.money.spread = { formula = "spread", label = "Money spread" }
markets.equity.decline = { formula = "-pct(shares)", label = "Share decline" }
markets.fx.move = { formula = "abs(pct(dollar))", label = "Dollar movement" }

[ciss]
warm_up_end = "2008-12"
markets.equity.loss = { formula = "cmax(shares, 12)", label = "Share loss" }
markets.bond.move = { formula = "abs(diff(bond))", label = "Bond volatility" }

[afsi]
start = "2006Q1"
groups.soundness.capital = { formula = "capital", label = "Capital cover", role = "capital" }
groups.soundness.npl = { formula = "npl", label = "Overdue loans", sign = "-", role = "bad_loans" }
groups.economy.inflation = { formula = "inflation", label = "Inflation", sign = "-" }

[composites.cci.components]
jobless = { formula = "jobless", label = "Unemployment", sign = "-", seasonally_adjusted = true }
inflation = { formula = "inflation", label = "Inflation", sign = "-", seasonally_adjusted = true }

[credit_gap]
formula = "credit"
label = "Private credit"
real_house_prices = "houses"
"""


def wandering(rng, index, step):
    """A path from 0, with its own persistence, drift and jumps, that may stand still for a time."""
    shocks = rng.standard_t(rng.choice([2, 4, 30]), len(index)).clip(-8, 8) + rng.choice([0, 0, -0.3, 0.3])
    shocks[rng.random(len(index)) < rng.choice([0, 0.5])] = 0
    path, keep = np.zeros(len(index)), rng.choice([0.5, 0.95, 1])
    for n in range(1, len(index)):
        path[n] = keep * path[n - 1] + step * shocks[n]
    return pd.Series(path, index)


def make(root, seed):
    """Writes a report folder, and returns its series by name."""
    rng = np.random.default_rng(seed)
    monthly = {
        "spread": 1 + wandering(rng, MONTHS, 0.1),
        "shares": 1000 * np.exp(wandering(rng, MONTHS, 0.03)),
        "dollar": 50 * np.exp(wandering(rng, MONTHS, 0.01)),
        "bond": 5 + wandering(rng, MONTHS, 0.15),
    }
    quarterly = {
        "capital": 10 * np.exp(wandering(rng, QUARTERS, 0.03)),
        "npl": 3 * np.exp(wandering(rng, QUARTERS, 0.08)),
        "inflation": 2 + wandering(rng, QUARTERS, 0.5),
        "credit": 80 * np.exp(wandering(rng, QUARTERS, 0.02)),
        "houses": 100 * np.exp(wandering(rng, QUARTERS, 0.025)),
        "jobless": 6 * np.exp(wandering(rng, QUARTERS, 0.04)),
        "real_gdp": 100 * np.exp(np.cumsum(rng.normal(0.005, 0.008, len(QUARTERS)))),
    }
    tables = {"m": pd.DataFrame(monthly, MONTHS).round(4), "q": pd.DataFrame(quarterly, QUARTERS).round(4)}
    for name, table in tables.items():
        write(root / f"data/{name}.csv", table.rename_axis("period").to_csv())
    ratios = tables["q"]
    accounts = {
        bank: pd.DataFrame(
            {
                "assets": assets,
                "equity": assets * multiple * ratios["capital"].clip(upper=50) / 100,
                "loans": 0.6 * assets,
                "bad": 0.6 * assets * ratios["npl"].clip(upper=90) / 100,
            }
        )
        for bank, (assets, multiple) in BANKS.items()
    }
    write(root / "data/b.csv", pd.concat(accounts, names=["bank", "period"]).swaplevel().to_csv())
    write(root / "data/report.toml", DEFINITION)
    system = {"bank_capital": ratios["capital"].clip(upper=50), "bank_bad": ratios["npl"].clip(upper=90)}
    return {name: values for table in tables.values() for name, values in table.items()} | system


def cases(root, seeds, monkeypatch):
    """Each history's chapter at two quarters, with the analysis and the series as they stood then."""
    monkeypatch.setattr(analysis, "replay_jobs", lambda *_: [])
    for seed in seeds:
        series = make(root, seed)
        for quarter in np.random.default_rng(seed).choice(QUARTERS[32:], 2, replace=False):
            made = analysis.analyse(checked(root, str(quarter)))
            known = {name: own[own.index.asfreq("Q") <= quarter] for name, own in series.items()}
            yield f"seed {seed}, {quarter}", worded(made, root), made, known
