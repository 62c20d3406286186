"""Three banks whose results can be worked by hand, as balance sheets and as a report folder."""

import pandas as pd

from tests.support import write

SHEET = pd.DataFrame(
    {
        "assets": [1000, 500, 500],
        "risk_weighted_assets": [800, 400, 300],
        "capital": [100, 32, 45],
        "loans": [620, 350, 200],
        "bad_loans": [20, 30, 0],
        "profit": [5, -2, 2],
        "liquid_assets": [200, 40, 150],
        "deposits": [800, 400, 300],
        "bonds": [200, 50, 200],
        "bond_duration": [2, 4, 5],
        "net_fx_position": [50, -20, 0],
    },
    ["Harbour Trust", "Mountain Savings", "River Union"],
    dtype=float,
)
CORE = ["assets", "capital", "loans", "bad_loans"]


def panel(quarters=2, sheet=SHEET):
    """The same balance sheets in each quarter up to 2020Q4, by period and bank."""
    periods = pd.period_range(end="2020Q4", periods=quarters, freq="Q").astype(str)
    return pd.concat(dict.fromkeys(periods, sheet), names=["period", "bank"]).sort_index()


def folder(root, accounts, settings="", **formulas):
    """A report on `accounts` alone. A formula replaces the account of its name, and None removes it."""
    write(root / "data/accounts.csv", accounts.to_csv(lineterminator="\n"))
    series = [f'{key} = {{ file = "accounts.csv", column = "{key}", by = "bank" }}' for key in accounts]
    given = {key: key for key in accounts} | formulas
    keys = [f"{key} = {formula!r}" for key, formula in given.items() if formula is not None]
    head = ["[report]", 'country = "Testland"', "[confidentiality]", 'key = "secret"']
    write(root / "data/report.toml", "\n".join([*head, "[series]", *series, "[banks]", *keys, settings, ""]))
    return root
