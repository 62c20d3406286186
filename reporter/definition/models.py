"""Settings of the models. A model is estimated when its table is in the definition."""

from typing import Annotated, Literal

from pydantic import Field

from reporter.definition.basics import Indicator, Lags, Month, Name, Settings
from reporter.definition.indices import Named

OwnLags = Annotated[list[Annotated[int, Field(ge=1, le=36)]], Field(min_length=1)]


class Driver(Indicator):
    lags: Annotated[Lags, Field(min_length=1)] = [0]


class GrowthRegressionSettings(Settings):
    drivers: dict[Name, Driver] = {}
    own_lags: OwnLags = [1, 2, 3]
    episode_lag: int = Field(3, ge=0, le=36)


class ForecastSettings(Settings):
    drivers: dict[Name, Driver] = {}
    own_lags: OwnLags
    horizon: int = Field(ge=1, le=36)


class AfsiForecastSettings(ForecastSettings):
    own_lags: OwnLags = [1, 2]
    horizon: int = Field(4, ge=1, le=36)


class CissForecastSettings(ForecastSettings):
    own_lags: OwnLags = [1]
    horizon: int = Field(12, ge=1, le=36)
    growth_forecast: str | None = None


class ThresholdVarSettings(Settings):
    max_lags: int = Field(4, ge=1, le=12)
    split: Month | None = None


class MarkovSettings(Settings):
    lag: int = Field(1, ge=1, le=12)


class StateSpaceSettings(Settings):
    """The paper's equations leave nothing to set."""


class VecmSettings(Indicator):
    composites: Annotated[list[Name], Field(min_length=1, max_length=5)] = ["cci", "ccs", "chs"]
    rank: int | None = Field(None, ge=0)
    lagged_differences: int | None = Field(None, ge=0, le=4)


class LeadLagSettings(Settings):
    activity: Named[Indicator]


class GrowthAtRiskSettings(Settings):
    stress: Literal["jfsi", "ciss"] = "ciss"
    horizons: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)] = [1, 4]


class ModelSettings(Settings):
    """`growth` is the formula for quarterly real GDP growth, in per cent, that the models share."""

    growth: str | None = None
    growth_regression: GrowthRegressionSettings | None = None
    afsi_forecast: AfsiForecastSettings | None = None
    ciss_forecast: CissForecastSettings | None = None
    threshold_var: ThresholdVarSettings | None = None
    markov_switching: MarkovSettings | None = None
    state_space_switching: StateSpaceSettings | None = None
    vecm_npl: VecmSettings | None = None
    vecm_zscore: VecmSettings | None = None
    absorption_lead_lag: LeadLagSettings | None = None
    growth_at_risk: GrowthAtRiskSettings | None = None


MODEL_IDS = tuple(name for name in ModelSettings.model_fields if name != "growth")
