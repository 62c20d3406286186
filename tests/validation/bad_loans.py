"""The banks verdict on yearly data from many economies: python -m tests.validation.bad_loans"""

import pandas as pd

from reporter.assessment.verdicts.banks import banks_verdict, scored
from reporter.assessment.verdicts.floors import ratio_floors
from reporter.banks.ratios import Ratio
from tests.shared import SHARED_DATA

COLUMNS = {"bad_loans": "npl", "capital": "capital_assets", "profit": "roa_pretax"}


def grade(years):
    """The verdict at the end of the last year. Each year's figures stand for its four quarters."""
    quarters = pd.period_range(f"{years.index[0]}Q1", f"{years.index[-1]}Q4", freq="Q")
    table = years[list(COLUMNS.values())].reindex(quarters.year).set_axis(quarters)
    given = {role: table[name].dropna() for role, name in COLUMNS.items() if pd.notna(table[name].iloc[-1])}
    ratios = {role: Ratio(own, None, 1 if role == "bad_loans" else -1) for role, own in given.items()}
    floors = [floor for role, own in given.items() for floor in ratio_floors(role, own)]
    verdict = banks_verdict(scored(ratios), None, floors)
    return verdict.gauge.grades.iloc[-1] if verdict else 0


def readings():
    """Each economy's years with a bad-loan ratio and one the year before. A break starts its history anew."""
    table = pd.read_csv(SHARED_DATA / "bad-loans/economies_annual.csv").dropna(subset="npl")
    rows = []
    for economy, own in table.groupby("iso3"):
        spells = ((own["year"].diff() != 1) | (own["npl_break"] == 1)).cumsum()
        for _, spell in own.groupby(spells):
            years = spell.set_index("year")
            for known, year in enumerate(years.index[1:], 2):
                rows.append((economy, year, known, grade(years.loc[:year])))
    return pd.DataFrame(rows, columns=["economy", "year", "years_known", "grade"])


def record(table):
    """Whether each crisis was caught in the two years after its start, and whether each calm year read high.

    Calm years are more than one before a crisis and more than three after its end.
    """
    crises = pd.read_csv(SHARED_DATA / "credit-cycle/crises_laeven_valencia_2026.csv")
    high, calm, caught = table["grade"] >= 4, pd.Series(True, table.index), []
    for crisis in crises.itertuples():
        own = table["economy"] == crisis.iso3
        calm &= ~(own & table["year"].between(crisis.start_year - 1, crisis.end_year + 3))
        if (after := own & table["year"].between(crisis.start_year + 1, crisis.start_year + 2)).any():
            caught.append(high[after].any())
    return pd.Series(caught), high[calm]


def main():
    table = readings()
    print("| Years | Economies | Crises caught | Calm years at 4 or 5 |\n|---|---|---|---|")
    for name, rows in {"All": table, "With five years of history": table[table["years_known"] >= 5]}.items():
        caught, high = record(rows)
        cells = [f"{each.sum()} of {len(each)} ({each.mean():.1%})" for each in (caught, high)]
        print(f"| {name} | {rows['economy'].nunique()} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
