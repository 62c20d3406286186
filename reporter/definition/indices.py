"""Settings of the five systems. Defaults are the papers' choices."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from reporter.definition.basics import Formula, Month, Name, Quarter, Settings, SignedIndicator, Text, named
from reporter.errors import did_you_mean

T = TypeVar("T")
Named = Annotated[dict[Name, T], Field(min_length=1)]


def flatten(groups: dict[str, dict[str, T]]) -> dict[str, T]:
    """Indicators by their column name, `group.indicator`."""
    return {f"{group}.{name}": item for group, items in groups.items() for name, item in items.items()}


class JfsiSettings(Settings):
    markets: Named[Named[Formula]]
    name: Text = named("jfsi")
    short_name: Text = named("jfsi_short")
    start: Month | None = None
    reference_period: tuple[Month, Month] | None = None
    weighting: Literal["equal", "pca", "market"] = "equal"
    episode_months: int = Field(4, ge=1)


class CissSettings(Settings):
    markets: Named[Named[Formula]]
    name: Text = named("ciss")
    short_name: Text = named("ciss_short")
    start: Month | None = None
    warm_up_end: Month | None = None
    decay: float = Field(0.93, gt=0, lt=1)
    centre: Literal["warm-up mean", "half"] = "warm-up mean"
    square_root: bool = True
    weights: dict[Name, Annotated[float, Field(gt=0)]] = {}
    without: Name | None = None

    @model_validator(mode="after")
    def _markets_are_known(self) -> Self:
        for market in [*self.weights, *filter(None, [self.without])]:
            if market not in self.markets:
                raise ValueError(f'There is no market "{market}". {did_you_mean(market, self.markets)}')
        if self.weights and set(self.weights) != set(self.markets):
            raise ValueError("Give a weight to every market or to none")
        if self.without and len(self.markets) == 1:
            raise ValueError('Leaving out the only market leaves nothing. Remove "without"')
        if taken := set(self.markets) & {"period", "ciss", "ciss_full_sample", "correlation"}:
            raise ValueError(f'"{taken.pop()}" is a column of the results. Give the market another name')
        return self

    def reduced(self) -> Self:
        weights = {market: weight for market, weight in self.weights.items() if market in self.markets}
        without = self.without if self.without in self.markets and len(self.markets) > 1 else None
        return self.model_copy(update={"weights": weights, "without": without})


SOUNDNESS = "soundness"


class AfsiIndicator(SignedIndicator):
    """`role` tells the banks verdict which of the system's ratios, in per cent, this is."""

    role: Literal["bad_loans", "capital", "profit"] | None = None

    @model_validator(mode="after")
    def _sign_fits_the_role(self) -> Self:
        if self.role and self.sign != (sign := "-" if self.role == "bad_loans" else "+"):
            raise ValueError(f'An indicator with the role "{self.role}" needs sign = "{sign}"')
        return self


class AfsiSettings(Settings):
    groups: Named[Named[AfsiIndicator]]
    name: Text = named("afsi")
    short_name: Text = named("afsi_short")
    start: Quarter | None = None
    reference_period: tuple[Quarter, Quarter] | None = None
    fewest_indicators: int = Field(1, ge=1)

    @model_validator(mode="after")
    def _groups_have_free_names(self) -> Self:
        if taken := set(self.groups) & {"period", "afsi"}:
            raise ValueError(f'"{taken.pop()}" is a column of the results. Give the group another name')
        return self

    @model_validator(mode="after")
    def _roles_are_in_place(self) -> Self:
        taken: dict[str, str] = {}
        for key, role in ((key, item.role) for key, item in flatten(self.groups).items() if item.role):
            if key.partition(".")[0].casefold() != SOUNDNESS:
                raise ValueError(f'"{key}" has a role, which is for the group "{SOUNDNESS}". Move it there')
            if (first := taken.setdefault(role, key)) != key:
                raise ValueError(f'"{first}" and "{key}" both have the role "{role}". Give it to one')
        return self

    def reduced(self) -> Self | None:
        return self if len(flatten(self.groups)) >= self.fewest_indicators else None


class Component(SignedIndicator):
    """`credit` marks the components whose rise can justify borrower-based limits."""

    kind: Literal["rate", "level"] = "rate"
    seasonally_adjusted: bool = False
    credit: bool = False


class CompositeSettings(Settings):
    components: Named[Component]
    name: Text
    rise: Literal["good", "risk"]
    smoothing: float = Field(gt=0)
    detrend: bool = True
    start: Quarter | None = None
    fewest_indicators: int = Field(1, ge=1)

    def reduced(self) -> Self | None:
        return self if len(self.components) >= self.fewest_indicators else None


PAPER_COMPOSITES = {
    "cli": {"rise": "good", "smoothing": 1_600},
    "cci": {"rise": "good", "smoothing": 1_600},
    "chs": {"rise": "risk", "smoothing": 400_000},
    "ccs": {"rise": "risk", "smoothing": 400_000},
    "cfi": {"rise": "good", "smoothing": 400_000},
    "cfm": {"rise": "risk", "smoothing": 400_000},
    "ciee": {"rise": "good", "smoothing": 1_600},
}
PAPER_LEADS = [("cfmi", "cfi"), ("chs", "ccs"), ("cli", "cci"), ("ciee", "cci")]


class EarlyWarningSettings(Settings):
    """Which composite is tested as leading which. Left out, the paper's pairs are used where they exist."""

    pairs: list[tuple[Name, Name]] | None = None
    max_lead: int = Field(16, ge=0, le=40)


class CreditGapSettings(Formula):
    label: Text = named("credit_ratio")
    start: Quarter | None = None
    smoothing: float = Field(400_000, gt=0)
    threshold: float = Field(2.0, lt=10)
    household_credit: str | None = None
    real_house_prices: str | None = None


class AbsorptionSettings(Settings):
    """Either a `panel` of banks, or named `series` such as markets."""

    name: Text
    panel: str | None = None
    series: dict[Name, Formula] = {}
    weights: str | None = None
    stand_in: Text = ""
    start: Quarter | None = None
    window: int = Field(20, ge=4)
    short_window: int = Field(4, ge=1)
    long_window: int = Field(12, ge=2)
    threshold: float = Field(1.0, gt=0)
    outlier_limit: float = Field(3.0, gt=0)
    outliers: Literal["clip", "zero"] = "clip"
    centrality_components: Literal[1, 2] = 1

    @model_validator(mode="after")
    def _has_one_kind_of_input(self) -> Self:
        if bool(self.panel) == bool(self.series):
            raise ValueError('Give either "panel" or "series"')
        if self.weights and not self.panel:
            raise ValueError('"weights" go with "panel" only')
        if self.short_window >= self.long_window:
            raise ValueError('"short_window" must be shorter than "long_window"')
        return self

    def reduced(self) -> Self | None:
        return self if self.panel or len(self.series) > 1 else None


PAPER_ABSORPTION = {
    "roa": {},
    "nim": {},
    "markets": {"window": 12},
}
