"""The banks' accounts, and the shocks that the stress test applies to them."""

import re

from pydantic import Field, field_validator

from reporter.definition.basics import Settings

CORE_ACCOUNTS = ("assets", "capital", "loans", "bad_loans")
ACCOUNTS = (
    *CORE_ACCOUNTS,
    *("risk_weighted_assets", "profit", "liquid_assets", "deposits", "bonds", "net_fx_position"),
)


class Shocks(Settings):
    """In per cent, but for `yields`, which is in percentage points."""

    bad_loans: float = Field(5, ge=0, le=100)
    loss_given_default: float = Field(50, gt=0, le=100)
    yields: float = Field(3, ge=0, le=50)
    depreciation: float = Field(20, ge=0, le=500)
    deposit_run: float = Field(20, ge=0, le=100)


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
    minimum_capital: float = Field(6, ge=0, lt=100)
    by_bank: bool = False
    shocks: Shocks = Shocks()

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
