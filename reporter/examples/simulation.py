"""Simulates the Jamaica example's data. The levels are plausible; none of the values is real.

One hidden stress path, with a hump for each known episode, drives the markets, the economy and the banks.
To write the files again: python -m reporter.examples.simulation data
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

SEED = 2002
MONTHS = pd.period_range("2002-01", "2026-09", freq="M")
QUARTERS = pd.period_range("2002Q1", "2026Q3", freq="Q")
_HUMPS = [
    ("2003-04", 0.9, 2.5),
    ("2008-12", 1.2, 4.0),
    ("2010-03", 0.6, 2.5),
    ("2013-03", 0.6, 2.0),
    ("2020-05", 1.0, 3.0),
]
_BANK_SHARES = {"A": 0.36, "B": 0.30, "C": 0.12, "D": 0.09, "E": 0.05, "F": 0.04, "E predecessor": 0.04}
# The risk weight on assets other than loans; bonds to assets; their duration; the net FX position to assets.
_BANK_RISKS = {
    "A": (0.45, 0.17, 3.5, 0.012),
    "B": (0.55, 0.20, 4.5, -0.015),
    "C": (0.35, 0.13, 2.5, 0.004),
    "D": (0.80, 0.27, 6.0, -0.035),
    "E": (0.60, 0.22, 5.0, -0.020),
    "F": (0.70, 0.10, 2.0, 0.020),
    "E predecessor": (0.65, 0.24, 5.5, -0.025),
}


class _Economy:
    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        humps = sum(
            height * np.exp(-(((MONTHS.asi8 - pd.Period(peak).ordinal) / width) ** 2) / 2)
            for peak, height, width in _HUMPS
        )
        self.stress = humps + np.abs(self.wander(0.85, 0.06))
        self.quarterly_stress = _quarterly(self.stress)
        self.short_rate = 2.5 + 12 * np.exp(-np.arange(len(MONTHS)) / 110) + self.wander(0.97, 0.16)
        self.short_rate = np.maximum(self.short_rate + 3.5 * self.stress, 0.6)
        self.prices = 100 * np.exp(np.cumsum(0.0055 + 0.002 * self.stress + self.wander(0.6, 0.002)))
        felt = (self.quarterly_stress + _lagged(self.quarterly_stress)) / 2
        self.growth = 0.55 - 1.9 * felt + self.wander(0.3, 0.35, QUARTERS) * (1 + 1.5 * felt)
        self.real = np.exp(np.cumsum(self.growth) / 100)
        self.nominal_gdp = 120_000 * self.real * _quarterly(self.prices) / 100
        self.credit_cycle = 0.14 * np.sin(np.arange(len(QUARTERS)) / 11.5 - 0.7) + self.wander(
            0.9, 0.012, QUARTERS
        )
        self.bad_loans = 2.2 + 1.3 * _echo(self.quarterly_stress, 0.85) + self.wander(0.9, 0.1, QUARTERS)

    def wander(self, persistence: float, sd: float, index: pd.Index = MONTHS) -> np.ndarray:
        return _echo(self.rng.normal(0, sd, len(index)), persistence)

    def season(self, size: float, index: pd.PeriodIndex = QUARTERS) -> np.ndarray:
        pattern = self.rng.normal(0, size, 12)
        return 1 + (pattern - pattern.mean())[index.asfreq("M").month - 1]

    def daily(self) -> pd.DataFrame:
        days = pd.bdate_range("2002-01-02", "2026-09-30")
        month = days.to_period("M").asi8 - MONTHS.asi8[0]
        stress, rough = self.stress[month], 1 + 3 * self.stress[month]
        rate = np.interp(month + days.day / 31, np.arange(len(MONTHS)) + 0.5, self.short_rate)

        def shocks(sd: float) -> np.ndarray:
            return self.rng.normal(0, sd, len(days)) * rough

        dollar = 47 * np.exp(np.cumsum(0.00008 + 0.0005 * stress + shocks(0.0007)))
        half_spread = dollar * 0.003 * (1 + 1.5 * stress) * np.exp(self.wander(0.9, 0.1, days))
        table = {
            "main_index": 34_000 * np.exp(np.cumsum(0.00095 - 0.0029 * stress + shocks(0.004))),
            "private_rate_30d": rate + 0.9 + 2 * stress + _echo(shocks(0.04), 0.95),
            "usd_buying": dollar - half_spread,
            "usd_selling": dollar + half_spread,
            "yield_1y": np.where(days.year >= 2005, rate + 0.9 + _echo(shocks(0.025), 0.97), np.nan),
            "yield_3y": np.where(days.year >= 2005, rate + 1.8 + _echo(shocks(0.025), 0.97), np.nan),
        }
        return pd.DataFrame(table, days.to_period("D"))

    def monthly(self, main_index: np.ndarray) -> pd.DataFrame:
        rate, stress, trend = self.short_rate, self.stress, np.arange(len(MONTHS))
        money = 1_900 * self.prices * np.exp(0.0016 * trend + self.wander(0.95, 0.005))
        embi = 3.4 + 2.5 * stress + self.wander(0.92, 0.15)
        oil = np.log(68) - 0.9 * np.exp(-trend / 25) - 0.35 * stress + self.wander(0.95, 0.06)
        table = {
            "bill_30d": rate + self.wander(0.5, 0.08),
            "bill_180d": rate + 0.5 + self.wander(0.7, 0.1),
            "bill_1y": rate + 0.9 + self.wander(0.7, 0.1),
            "yield_20y": rate + 4.2 - 2.6 * stress + self.wander(0.9, 0.16),
            "loan_rate": 9.5 + 0.6 * rate + 0.8 * stress + self.wander(0.95, 0.12),
            "deposit_rate": 0.4 + 0.42 * rate + self.wander(0.9, 0.05),
            "us_bill": np.abs(2.0 + self.wander(0.985, 0.22)) + 0.05,
            "sovereign_spread": embi + 0.6 + 2.2 * stress + self.wander(0.9, 0.15),
            "embi_spread": embi,
            "reer": 100 * np.exp(_echo(self.rng.normal(0, 0.005, len(MONTHS)) * (1 + 7 * stress), 0.96)),
            "cpi": self.prices * self.season(0.002, MONTHS),
            "m2": money * self.season(0.006, MONTHS),
            "currency": 0.11 * money * self.season(0.03, MONTHS) * np.exp(self.wander(0.9, 0.01)),
            "reserves_usd": 1_500 * np.exp(0.0042 * trend - 0.2 * stress + self.wander(0.95, 0.025)),
            "wti": np.exp(oil),
            "market_value": 5.5 * main_index * np.exp(self.wander(0.98, 0.006)),
        }
        return pd.DataFrame(table, MONTHS)

    def quarterly(self, loans: np.ndarray) -> pd.DataFrame:
        stress, gdp, time = self.quarterly_stress, self.nominal_gdp, np.linspace(0, 1, len(QUARTERS))

        def wander(persistence: float, sd: float) -> np.ndarray:
            return self.wander(persistence, sd, QUARTERS)

        def mood(level: float) -> np.ndarray:
            return level * np.exp(-0.25 * stress + wander(0.8, 0.035))

        households = 0.36 + 0.16 * time + 0.1 * self.credit_cycle + wander(0.9, 0.004)
        world = 2.3 - 3.2 * stress + wander(0.7, 0.35)
        table = {
            "real_gdp": 178_000 * self.real * self.season(0.008),
            "nominal_gdp": gdp * self.season(0.008),
            "goods_production": 45_000 * self.real**1.2 * self.season(0.02) * np.exp(wander(0.7, 0.01)),
            "bauxite_exports": 1_100 * self.season(0.03) * np.exp(-0.3 * stress + wander(0.85, 0.05)),
            "weekly_wage": 62 * _quarterly(self.prices) * self.real**0.6 * np.exp(wander(0.8, 0.008)),
            "unemployment": 12.5 - 7.5 * time**2 + 1.1 * _echo(stress, 0.8) + wander(0.7, 0.25),
            "fiscal_balance": gdp * (-0.05 + 0.055 * time - 0.03 * stress + wander(0.6, 0.009)),
            "current_account": gdp * (-0.1 + 0.1 * time - 0.03 * stress + wander(0.7, 0.014)),
            "net_exports": gdp * (-0.2 + 0.05 * time + wander(0.75, 0.012)),
            "terms_of_trade": np.r_[100 * np.exp(wander(0.9, 0.02))[:-1], np.nan],
            "us_confidence": mood(95),
            "business_expectations": mood(125),
            "income_expectations": mood(140),
            "world_climate": mood(102),
            "government_credit": loans * (0.8 - 0.45 * time + wander(0.9, 0.015)),
            "household_debt": loans * households,
            "corporate_debt": loans * (0.93 - households),
            "household_npl": 1.1 * self.bad_loans + wander(0.8, 0.15),
            "corporate_npl": 0.9 * self.bad_loans + wander(0.8, 0.2),
            "dealers_assets": gdp * (1.5 - 0.4 * time) * np.exp(wander(0.9, 0.015)),
            "insurers_assets": gdp * (0.6 + 0.2 * time) * np.exp(wander(0.9, 0.01)),
        }
        for sector in ("banks", "dealers", "insurers"):
            table[f"{sector}_stability"] = 0.62 - 0.13 * stress + wander(0.8, 0.02)
        for partner, share in (("us", 0.62), ("canada", 0.2), ("uk", 0.18)):
            table[f"{partner}_growth"] = world + wander(0.6, 0.3)
            table[f"{partner}_inflation"] = 2.3 + wander(0.85, 0.35)
            table[f"{partner}_trade"] = 0.1 * gdp * share * np.exp(wander(0.9, 0.02))
        forecast = pd.Series(
            [0.4, 0.5, 0.5, 0.6], pd.period_range("2026Q4", "2027Q3", freq="Q"), name="growth_forecast"
        )
        return pd.concat([pd.DataFrame(table, QUARTERS), forecast], axis=1)

    def banks(self) -> pd.DataFrame:
        stress, time, tables = self.quarterly_stress, np.linspace(0, 1, len(QUARTERS)), []
        common = self.rng.normal(0, 1, (2, len(QUARTERS))) * (0.35 + 2 * stress)

        def wander(persistence: float, sd: float) -> np.ndarray:
            return self.wander(persistence, sd, QUARTERS)

        for bank, share in _BANK_SHARES.items():
            lives = {"F": QUARTERS >= "2006Q1", "E predecessor": QUARTERS <= "2011Q2"}
            size = share + (_BANK_SHARES["E predecessor"] * (QUARTERS > "2011Q2") if bank == "E" else 0)
            assets = size * self.nominal_gdp * (2.3 + 0.8 * time) * np.exp(wander(0.95, 0.012))
            loans = assets * (0.32 + 0.18 * time) * np.exp(self.credit_cycle + wander(0.9, 0.01))
            exposure = self.rng.uniform(0.4, 1.3)
            roa = 0.6 + 0.1 * exposure * (common[0] - 2 * stress) + wander(0.3, 0.08)
            income = assets * 0.022 * np.exp(wander(0.5, 0.03))
            accounts = {
                "bank": f"Simulated {bank}",
                "assets": assets,
                "loans": loans,
                "deposits": assets * (0.66 + wander(0.9, 0.006)),
                "capital": assets * (0.11 + 0.03 * time - 0.01 * stress + wander(0.9, 0.002)),
                "liquid_assets": assets * (0.3 - 0.05 * stress - 0.2 * self.credit_cycle + wander(0.8, 0.01)),
                "bad_loans": loans * self.bad_loans / 100 * np.exp(wander(0.8, 0.05)),
                "profit_ytd": pd.Series(assets * roa / 100).groupby(QUARTERS.year).cumsum().to_numpy(),
                "net_interest_income": income * (0.62 + 0.02 * exposure * common[1] + wander(0.3, 0.016)),
                "operating_income": income,
            }
            tables.append(pd.DataFrame(accounts, QUARTERS)[lives.get(bank, slice(None))])
        return pd.concat(tables)

    def bank_risks(self, banks: pd.DataFrame) -> pd.DataFrame:
        """`banks`, with the accounts that the stress test needs."""
        tables = []
        for bank, (weight, bonds, duration, position) in _BANK_RISKS.items():
            table = banks[banks["bank"] == f"Simulated {bank}"].copy()
            assets, loans, quarters = table["assets"], table["loans"], table.index
            earlier = (QUARTERS.asi8[-1] - quarters.asi8) / len(QUARTERS)
            weights = weight + self.wander(0.9, 0.008, quarters)
            table["risk_weighted_assets"] = 0.95 * loans + weights * (assets - loans)
            table["bonds"] = assets * bonds * np.exp(0.35 * earlier + self.wander(0.9, 0.02, quarters))
            table["bond_duration"] = duration * np.exp(self.wander(0.9, 0.02, quarters))
            table["net_fx_position"] = assets * (position + self.wander(0.8, 0.003, quarters))
            tables.append(table)
        return pd.concat(tables)

    def house_prices(self) -> np.ndarray:
        cycle = 0.9 * self.credit_cycle - 0.025 * _echo(self.quarterly_stress, 0.8)
        real = 0.002 * np.arange(len(QUARTERS)) + cycle + self.wander(0.9, 0.008, QUARTERS)
        return _quarterly(self.prices) * np.exp(real - real[0])

    def trading(self, market_value: np.ndarray, main_index: np.ndarray) -> pd.DataFrame:
        turnover = 0.004 * np.exp(-0.3 * self.stress + self.wander(0.5, 0.25))
        value = market_value * turnover
        price = 6 * main_index / main_index[0] * np.exp(self.wander(0.7, 0.1))
        return pd.DataFrame({"trading_value": value, "trading_volume": value / price}, MONTHS)

    def smaller_partners(self, world_growth: np.ndarray) -> pd.DataFrame:
        table = {}
        for partner, share, faster, inflation in (
            ("trinidad", 0.17, 0.3, 4.5),
            ("china", 0.1, 5.0, 2.4),
            ("netherlands", 0.07, -0.5, 2.0),
        ):
            table[f"{partner}_growth"] = world_growth + faster + self.wander(0.6, 0.5, QUARTERS)
            table[f"{partner}_inflation"] = inflation + self.wander(0.85, 0.4, QUARTERS)
            trade = 0.1 * share * self.nominal_gdp
            table[f"{partner}_trade"] = trade * np.exp(self.wander(0.9, 0.02, QUARTERS))
        return pd.DataFrame(table, QUARTERS)

    def shares(self, main_index: np.ndarray) -> pd.DataFrame:
        tables, lives = [], {4: MONTHS >= "2008-06", 5: MONTHS <= "2015-09"}
        for number in range(1, 6):
            own = _echo(self.rng.normal(0, 0.025, len(MONTHS)) * (1 + self.stress), 0.98)
            price = 9 * (main_index / main_index[0]) ** self.rng.uniform(0.9, 1.2) * np.exp(own)
            count = self.rng.integers(400, 2_500) * 1.1 ** np.cumsum(self.rng.random(len(MONTHS)) < 0.01)
            table = pd.DataFrame({"company": f"Company {number}", "price": price, "shares": count}, MONTHS)
            tables.append(table[lives.get(number, slice(None))])
        return pd.concat(tables)


def simulate(seed: int = SEED) -> dict[str, pd.DataFrame]:
    """The example's tables, by file name."""
    economy = _Economy(seed)
    daily, banks = economy.daily(), economy.banks()
    main_index = daily["main_index"].groupby(daily.index.asfreq("M")).last().to_numpy()
    tables = {
        "daily": daily,
        "monthly": economy.monthly(main_index),
        "quarterly": economy.quarterly(banks["loans"].groupby(level=0).sum().to_numpy()),
        "banks": banks,
        "shares": economy.shares(main_index),
    }
    # Each further group of series has a stream of its own, so that a change to one leaves the rest alone.
    economy.rng = np.random.default_rng([seed, 1])
    tables["banks"] = economy.bank_risks(banks)
    tables["quarterly"]["house_prices"] = pd.Series(economy.house_prices(), QUARTERS)
    economy.rng = np.random.default_rng([seed, 2])
    monthly, quarterly = tables["monthly"], tables["quarterly"]
    tables["monthly"] = monthly.join(economy.trading(monthly["market_value"].to_numpy(), main_index))
    tables["quarterly"] = quarterly.join(
        economy.smaller_partners(quarterly["us_growth"][QUARTERS].to_numpy())
    )
    return {f"simulated_{name}.csv": table.rename_axis("period") for name, table in tables.items()}


def write(folder: Path, seed: int = SEED) -> None:
    for name, table in simulate(seed).items():
        places = {
            column: 0 if table[column].abs().mean() > 5_000 else 4 for column in table.select_dtypes("number")
        }
        table.round(places).to_csv(folder / name, float_format="%.10g", lineterminator="\n", encoding="utf-8")


def _echo(shocks: np.ndarray, persistence: float) -> np.ndarray:
    values = np.array(shocks, dtype=float)
    for t in range(1, len(values)):
        values[t] += persistence * values[t - 1]
    return values


def _quarterly(monthly: np.ndarray) -> np.ndarray:
    return monthly.reshape(-1, 3).mean(axis=1)


def _lagged(values: np.ndarray) -> np.ndarray:
    return np.r_[values[0], values[:-1]]


if __name__ == "__main__":
    write(Path(sys.argv[1]))
