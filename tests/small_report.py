"""A small report folder on seeded random data, from 2012 to 2020."""

import numpy as np
import pandas as pd

MONTHS = pd.period_range("2012-01", "2020-12", freq="M")
QUARTERS = pd.period_range("2012Q1", "2020Q4", freq="Q")
BANKS = ["Harbour Trust", "Mountain Savings", "River Union", "Valley Mutual"]

BASE = """
[report]
country = "Testland"
site_url = "https://intranet.example/fsr/"

[email]
sender = "stability@bank.example"
to = ["governor@bank.example", "deputy@bank.example"]

[confidentiality]
key = "secret"

[series]
spread = { file = "monthly.csv", column = "spread", label = "Spread", source = "Central bank" }
shares = { file = "monthly.csv", column = "shares", label = "Share prices" }
dollar = { file = "monthly.csv", column = "dollar", label = "Dollar" }
capital = { file = "quarterly.csv", column = "capital", label = "Capital" }
npl = { file = "quarterly.csv", column = "npl", label = "Bad loans" }
roa = { file = "banks.csv", column = "roa", by = "bank", label = "Return on assets" }
"""
INDICES = {
    "jfsi": """
[jfsi.markets.money]
spread = { formula = "spread", label = "Money-market spread" }

[jfsi.markets.equity]
decline = { formula = "-pct(shares)", label = "Share price decline" }

[jfsi.markets.fx]
move = { formula = "abs(pct(dollar))", label = "Dollar movement" }
""",
    "ciss": """
[ciss]
warm_up_end = "2014-12"

[ciss.markets.money]
spread = { formula = "spread", label = "Money-market spread" }

[ciss.markets.equity]
drawdown = { formula = "cmax(shares, 3)", label = "Share price loss" }
""",
    "afsi": """
[afsi.groups.soundness]
capital = { formula = "capital", label = "Capital ratio", role = "capital" }
npl = { formula = "npl", label = "Bad loans", sign = "-", role = "bad_loans" }
""",
    "absorption": """
[absorption.roa]
panel = "roa"
window = 12
""",
}


def make(root, only=tuple(INDICES)):
    rng = np.random.default_rng(7)
    data = root / "data"
    data.mkdir(parents=True)
    monthly = {
        "spread": 1 + 0.2 * rng.standard_normal(len(MONTHS)),
        "shares": 100 * np.exp(np.cumsum(0.03 * rng.standard_normal(len(MONTHS)))),
        "dollar": 50 * np.exp(np.cumsum(0.01 * rng.standard_normal(len(MONTHS)))),
    }
    quarterly = {"capital": 10 + rng.standard_normal(len(QUARTERS)), "npl": 3 + rng.random(len(QUARTERS))}
    banks = [
        pd.DataFrame({"bank": bank, "roa": rng.normal(1, 0.3, len(QUARTERS))}, QUARTERS) for bank in BANKS
    ]
    tables = {
        "monthly": pd.DataFrame(monthly, MONTHS),
        "quarterly": pd.DataFrame(quarterly, QUARTERS),
        "banks": pd.concat(banks),
    }
    for name, table in tables.items():
        table.round(4).rename_axis("period").to_csv(data / f"{name}.csv")
    (data / "report.toml").write_text(BASE + "".join(INDICES[name] for name in only), encoding="utf-8")
    return root
