"""Settings of the models. A model is estimated when its table is in the definition.

A model of one index has that index's id as `index`. `needs` are the places in the definition that it
cannot do without.
"""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from reporter.definition.basics import AnyPeriod, Formula, Lags, Month, Name, Settings
from reporter.definition.indices import Named

OwnLags = Annotated[list[Annotated[int, Field(ge=1, le=36)]], Field(min_length=1)]


class DriverSettings(Formula):
    lags: Annotated[Lags, Field(min_length=1)] = [0]


class OfAnIndex(Settings):
    index: ClassVar[str]
    of_growth: ClassVar[bool] = True

    @property
    def needs(self) -> list[str]:
        return [self.index, *(["models.growth"] if self.of_growth else [])]


class GrowthRegressionSettings(OfAnIndex):
    index: ClassVar[str] = "jfsi"
    drivers: dict[Name, DriverSettings] = {}
    own_lags: OwnLags = [1, 2, 3]
    episode_lag: int = Field(3, ge=0, le=36)


class ForecastSettings(OfAnIndex):
    of_growth: ClassVar[bool] = False
    drivers: dict[Name, DriverSettings] = {}
    own_lags: OwnLags
    horizon: int = Field(ge=1, le=36)


class AfsiForecastSettings(ForecastSettings):
    index: ClassVar[str] = "afsi"
    own_lags: OwnLags = [1, 2]
    horizon: int = Field(4, ge=1, le=36)


class StressForecastSettings(ForecastSettings):
    index: ClassVar[str] = "ciss"
    own_lags: OwnLags = [1]
    horizon: int = Field(12, ge=1, le=36)
    growth_forecast: str | None = None
    recent_months: int = Field(30, ge=12)


class ThresholdVarSettings(OfAnIndex):
    index: ClassVar[str] = "ciss"
    max_lags: int = Field(4, ge=1, le=12)
    split: Month | None = None


class MarkovSettings(OfAnIndex):
    index: ClassVar[str] = "ciss"
    lag: int = Field(1, ge=1, le=12)


class StateSpaceSettings(OfAnIndex):
    """The paper's equations leave nothing to set."""

    index: ClassVar[str] = "ciss"


class VecmSettings(Formula):
    composites: Annotated[list[Name], Field(min_length=1, max_length=5)] = ["cci", "ccs", "chs"]
    rank: int | None = Field(None, ge=0)
    lagged_differences: int | None = Field(None, ge=0, le=4)

    @property
    def needs(self) -> list[str]:
        return [f"composites.{name}" for name in self.composites]


class LeadLagSettings(Settings):
    needs: ClassVar[list[str]] = ["absorption"]
    activity: Named[Formula]


class GrowthAtRiskSettings(Settings):
    stress: Literal["jfsi", "ciss"] = "ciss"
    horizons: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)] = [1, 4]

    @property
    def index(self) -> str:
        return self.stress

    @property
    def needs(self) -> list[str]:
        return [self.stress, "models.growth"]


class Exclusion(Settings):
    """Periods that inform no model: one year, quarter or month, or a table with a `start` and an `end`."""

    start: AnyPeriod
    end: AnyPeriod

    @model_validator(mode="before")
    @classmethod
    def _one_period(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Exclusion) else {"start": value, "end": value}

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.last < self.first:
            raise ValueError("The excluded periods end before they start. Swap the two")
        return self

    @property
    def first(self) -> str:
        """The first quarter touched. GDP is quarterly, so whole quarters are excluded."""
        return _quarter(self.start, 1)

    @property
    def last(self) -> str:
        return _quarter(self.end, 4)


def _quarter(period: str, of_a_year: int) -> str:
    year, _, month = period.partition("-")
    return period if "Q" in period else f"{year}Q{(int(month) + 2) // 3 if month else of_a_year}"


class ModelSettings(Settings):
    """`growth` is the formula for quarterly real GDP growth, in per cent, that the models share."""

    growth: str | None = None
    exclude: list[Exclusion] = []
    growth_regression: GrowthRegressionSettings | None = None
    afsi_forecast: AfsiForecastSettings | None = None
    ciss_forecast: StressForecastSettings | None = None
    threshold_var: ThresholdVarSettings | None = None
    markov_switching: MarkovSettings | None = None
    state_space_switching: StateSpaceSettings | None = None
    vecm_npl: VecmSettings | None = None
    vecm_zscore: VecmSettings | None = None
    absorption_lead_lag: LeadLagSettings | None = None
    growth_at_risk: GrowthAtRiskSettings | None = None


MODEL_IDS = tuple(name for name in ModelSettings.model_fields if name not in ("growth", "exclude"))
FORECAST_IDS = ("ciss_forecast", "afsi_forecast")
