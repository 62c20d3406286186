"""The verdicts on real data. To print the tables: python -m tests.validation.verdicts"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry

from reporter.assessment.replay import replay
from reporter.assessment.verdicts.credit import credit_verdict
from reporter.econometrics.scoring import auroc
from reporter.indices.credit_gap import QUARTERS_NEEDED, credit_gap
from tests.shared import SHARED_DATA
from tests.support import checked, write

DEFINITION = """
[report]
country = "An economy"

[series]
shares = { file = "monthly.csv", column = "shares" }
reer = { file = "monthly.csv", column = "reer" }

[jfsi.markets.shares]
decline = { formula = "-pct(shares)", label = "Share price decline" }
volatility = { formula = "garch(pct(shares))", label = "Share price volatility" }

[jfsi.markets.reer]
volatility = { formula = "garch(pct(reer))", label = "Exchange rate volatility" }

[ciss]
warm_up_end = "WARM_UP_END"

[ciss.markets.shares]
volatility = { formula = "abs(dlog(shares))", label = "Share price volatility" }
drawdown = { formula = "cmax(shares, 12)", label = "Share price loss" }

[ciss.markets.reer]
volatility = { formula = "abs(dlog(reer))", label = "Exchange rate volatility" }
drawdown = { formula = "cmax(reer, 12)", label = "Exchange rate loss" }
"""
CALM_YEARS = (2004, 2005, 2006, 2017)
# As the BIS's credit statistics group them.
ADVANCED = "AT AU BE CA CH DE DK ES FI FR GB GR IE IT JP LU NL NO NZ PT SE US"
YEARS = pd.period_range("1970Q1", "2022Q4", freq="Q")


def read(path, code):
    table = pd.read_csv(SHARED_DATA / path, index_col=0, keep_default_na=False, na_values=[""])
    return table.set_axis(pd.PeriodIndex(table.index, freq=code))


def markets():
    """Each economy's months in which share prices and both exchange rates are known."""
    files = {name: read(f"economies/{name}.csv", "M") for name in ("shares", "reer", "usd")}
    return {
        economy: pd.DataFrame({name: table[economy] for name, table in files.items()}).dropna()
        for economy in files["shares"]
    }


def crashes(months):
    falls = months.groupby(months.index.asfreq("Q")).mean().pct_change()
    return (falls["shares"] < -0.25) | (falls["reer"] < -0.15)


def warm_up_end(months):
    """The drawdown needs twelve months before the 36 of the warm-up."""
    return months.index[12 + 35]


def replayed(months, quarters=None):
    """The grades of the verdict and of the JFSI's last month, as a report for each quarter gives them."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        write(root / "data/monthly.csv", months.rename_axis("period").to_csv())
        write(root / "data/report.toml", DEFINITION.replace("WARM_UP_END", str(warm_up_end(months))))
        data = checked(root).data
    first = months.index[0].asfreq("Q")
    quarters = list(pd.period_range(first, data.quarter)) if quarters is None else quarters
    found = replay(data, dict.fromkeys(["jfsi", "ciss", "verdicts.stress"], first), quarters)
    table = (
        pd.DataFrame(map(vars, found))
        .astype({"quarter": "period[Q]"})
        .pivot(index="quarter", columns="id", values="grade")
    )
    return table.rename(columns={"verdicts.stress": "verdict"}).dropna(subset="verdict")


def history_test():
    """The CISS's warm-up is ranked with hindsight, so the test starts after it. The last case does not."""
    every = pd.concat(
        replayed(months).assign(
            crash=crashes(months), warm=lambda t, m=months: t.index > warm_up_end(m).asfreq("Q")
        )
        for months in markets().values()
    )
    table = every[every["warm"]]
    cases = {
        "Crashes": table[table["crash"]],
        "2008Q4": table[table.index == "2008Q4"],
        "2020Q1": table[table.index == "2020Q1"],
        "Calm years: 2004 to 2006, and 2017": table[table.index.year.isin(CALM_YEARS)],
        "All quarters": table,
        "Crashes, with those in the warm-up": every[every["crash"]],
    }
    return {name: rows[["jfsi", "verdict"]] >= 4 for name, rows in cases.items()}


def credit_readings():
    """A row for each economy and quarter outside a crisis and the two years after it."""
    total, household, houses = (
        read(f"credit-cycle/bis_{name}.csv", "Q")
        for name in ("credit_gdp_total", "credit_gdp_household", "real_house_prices")
    )
    crises, tables = pd.read_csv(SHARED_DATA / "credit-cycle/crises_laeven_valencia_2026.csv"), []
    for code in total:
        if (country := pycountry.countries.get(alpha_2=code)) is None:
            continue
        ratio = total[code].dropna()
        levels = {"credit": ratio, "household": household.get(code)}
        levels["house_prices"] = 100 * np.log(houses[code]) if code in houses else None
        evidence = {key: level.diff(12).dropna() for key, level in levels.items() if level is not None}
        evidence |= {"gap": credit_gap(ratio).gap} if len(ratio) >= QUARTERS_NEEDED else {}
        gauge = credit_verdict(evidence).gauge
        table = pd.DataFrame({"value": gauge.values, "grade": gauge.grades}).reindex(YEARS).dropna()
        quarters, ahead = table.index.asi8, np.full(len(table), np.inf)
        kept = np.ones(len(table), bool)
        for crisis in crises[crises["iso3"] == country.alpha_3].itertuples():
            month = 6 if np.isnan(crisis.start_month) else int(crisis.start_month)
            start = pd.Period(year=crisis.start_year, month=month, freq="M").asfreq("Q").ordinal
            end = pd.Period(year=int(crisis.end_year), quarter=4, freq="Q").ordinal
            kept &= (quarters < start) | (quarters > end + 8)
            ahead = np.minimum(ahead, np.where(quarters < start, start - quarters, np.inf))
        tables.append(table.assign(economy=code, ahead=ahead)[kept])
    return pd.concat(tables, ignore_index=True)


def crisis_record(draws=2000):
    """The figures of `CrisisRecord`, unrounded. The interval is from a bootstrap of whole economies."""
    table = credit_readings()
    followed, grade = table["ahead"] <= 12, table["grade"]
    groups = {"low": grade <= 3, "high": grade == 4, "significant": grade == 5, "overall": grade > 0}
    found = {name: 100 * followed[rows].mean() for name, rows in groups.items()}
    early = table[table["ahead"] > 4]
    event, advanced = early["ahead"] <= 12, early["economy"].isin(ADVANCED.split())
    for name, rows in {
        "auroc": event | ~event,
        "auroc_advanced": advanced,
        "auroc_emerging": ~advanced,
    }.items():
        found[name] = auroc(early["value"][rows], event[rows])
    # The area is a ratio of sums over pairs of economies, so a draw only has to weight those sums.
    each = [
        (own["value"][event].to_numpy(), own["value"][~event].to_numpy())
        for _, own in early.groupby("economy")
    ]
    wins = np.array([[(before[:, None] > calm).sum() for _, calm in each] for before, _ in each])
    pairs = np.outer([len(before) for before, _ in each], [len(calm) for _, calm in each])
    times = np.random.default_rng(0).multinomial(len(each), np.full(len(each), 1 / len(each)), draws)
    areas = np.einsum("di,ij,dj->d", times, wins, times) / np.einsum("di,ij,dj->d", times, pairs, times)
    found["auroc_lower"], found["auroc_upper"] = np.quantile(areas, [0.025, 0.975])
    warned = (
        table[followed].groupby(["economy", table["ahead"][followed].diff().ne(-1).cumsum()])["grade"].max()
    )
    return found | {
        "economies": table["economy"].nunique(),
        "crises": len(warned),
        "unwarned": (warned < 4).sum(),
    }


def main():
    print("| At grade 4 or 5 | The JFSI's last month | The stress verdict |\n|---|---|---|")
    for name, high in history_test().items():
        cells = [f"{high[key].sum()} of {len(high)} ({high[key].mean():.1%})" for key in high]
        print(f"| {name} | {' | '.join(cells)} |")
    print("\n| The credit verdict's record | |\n|---|---|")
    for name, value in crisis_record().items():
        print(f"| {name} | {value:.3g} |")


if __name__ == "__main__":
    main()
