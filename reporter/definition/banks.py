"""The banks' accounts, and the shocks that the stress test applies to them."""

import re
from typing import Annotated

from pydantic import AfterValidator, field_validator

from reporter.definition.basics import Settings

CORE_ACCOUNTS = ("assets", "capital", "loans", "bad_loans")
ACCOUNTS = (
    *CORE_ACCOUNTS,
    *("risk_weighted_assets", "profit", "liquid_assets", "deposits", "bonds", "net_fx_position"),
)


def _up_to(most: int, unit: str = "per cent") -> AfterValidator:
    def within(size: float) -> float:
        if not 0 <= size <= most:
            raise ValueError(f"{size:g} is out of range. Give a number from 0 to {most}, in {unit}")
        return size

    return AfterValidator(within)


class ShockSizes(Settings):
    """In per cent, but for `yields`, which is in percentage points."""

    bad_loans: Annotated[float, _up_to(100)] = 5
    loss_given_default: Annotated[float, _up_to(100)] = 50
    yields: Annotated[float, _up_to(50, "percentage points")] = 3
    depreciation: Annotated[float, _up_to(500)] = 20
    deposit_run: Annotated[float, _up_to(100)] = 20


class BanksSettings(Settings):
    """Each account is a formula for quarterly amounts: a panel, or the system as one series.

    `bond_yield` and `exchange_rate` are formulas for the history against which those two shocks are set.
    """

    assets: str
    capital: str
    loans: str
    bad_loans: str
    risk_weighted_assets: str | None = None
    profit: str | None = None
    liquid_assets: str | None = None
    deposits: str | None = None
    bonds: str | None = None
    bond_duration: str | float | None = None
    net_fx_position: str | None = None
    bond_yield: str | None = None
    exchange_rate: str | None = None
    minimum_capital: Annotated[float, _up_to(99)] = 6
    by_bank: bool = False
    shocks: ShockSizes = ShockSizes()

    @field_validator("bond_duration", mode="before")
    @classmethod
    def _is_a_formula_or_years(cls, value: object) -> object:
        if isinstance(value, str) and not re.fullmatch(r"\s*-?\d+\.?\d*\s*", value):
            return value
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float | str)
            or not 0 <= float(value) <= 100
        ):
            raise ValueError("Give a formula, or a number of years from 0 to 100")
        return float(value)

    def formulas(self) -> dict[str, str]:
        """The formulas that are given, by key."""
        return {key: text for key, text in self if isinstance(text, str)}
