"""The whole definition: who the report is from, its series, and what is computed from them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from reporter.definition.banks import BanksSettings
from reporter.definition.basics import (
    Address,
    AnyPeriod,
    Colour,
    Indicator,
    Month,
    Name,
    Settings,
    Text,
    WebAddress,
)
from reporter.definition.indices import (
    PAPER_ABSORPTION,
    PAPER_COMPOSITES,
    AbsorptionSettings,
    AfsiSettings,
    CissSettings,
    CompositeSettings,
    CreditGapSettings,
    EarlyWarningSettings,
    JfsiSettings,
)
from reporter.definition.models import ModelSettings
from reporter.definition.source import Source

DEFINITION_FILE = "data/report.toml"
INDEX_TABLES = ("jfsi", "ciss", "afsi", "composites", "credit_gap", "absorption")


class ReportSettings(Settings):
    country: Annotated[Text, Field(min_length=1)]
    title: Text = "Financial Stability Report"
    chapter: Text = "Systemic risk"
    institution: Text = ""
    simulated: bool = False
    note: Text = ""
    paper: Literal["A4", "Letter"] = "A4"
    logo: str | None = None
    colour: Colour = "#12355b"
    accent: Colour = "#c8862b"
    site_url: WebAddress | None = None
    word_template: str | None = None


class SeriesSettings(Source):
    """A series or panel in a file. Names in a panel are confidential unless it is `public`.

    `publication_lag` is the number of months from the end of a period until its value is out.
    """

    label: Text = ""
    unit: Text = ""
    source: Text = ""
    forecast: bool = False
    public: bool = False
    publication_lag: int = Field(0, ge=0, le=36)
    start: AnyPeriod | None = None
    end: AnyPeriod | None = None


class Episode(Settings):
    """A known period of stress, against which the indicators are scored."""

    label: Text
    start: Month
    end: Month

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end < self.start:
            raise ValueError("The episode ends before it starts. Swap the two months")
        return self


class Confidentiality(Settings):
    aliases: bool = True
    key: str = ""
    names: dict[Text, Annotated[Text, Field(min_length=1)]] = {}


class EmailSettings(Settings):
    sender: Address | None = None
    sender_name: Text = ""
    to: list[Address] = []
    allowed_domains: list[Text] = []
    attach_word: bool = False


class Definition(Settings):
    format_version: Literal[1] = 1
    report: ReportSettings
    series: dict[Name, SeriesSettings] = {}
    formulas: dict[Name, str] = {}
    mergers: dict[Text, Text] = {}
    jfsi: JfsiSettings | None = None
    ciss: CissSettings | None = None
    afsi: AfsiSettings | None = None
    composites: dict[Name, CompositeSettings] = {}
    early_warning: EarlyWarningSettings = EarlyWarningSettings()
    credit_gap: CreditGapSettings | None = None
    absorption: dict[Name, AbsorptionSettings] = {}
    banks: BanksSettings | None = None
    models: ModelSettings = ModelSettings()
    episodes: list[Episode] = []
    confidentiality: Confidentiality = Confidentiality()
    email: EmailSettings = EmailSettings()

    @field_validator("composites", "absorption", mode="before")
    @classmethod
    def _start_from_the_papers(cls, tables: Any, info: ValidationInfo) -> Any:
        papers: dict[str, Any] = PAPER_COMPOSITES if info.field_name == "composites" else PAPER_ABSORPTION
        if not isinstance(tables, dict):
            return tables
        return {
            name: papers.get(name, {}) | table if isinstance(table, dict) else table
            for name, table in tables.items()
        }

    def files(self) -> list[str]:
        """Every file that the definition names, as written."""
        named = [series.file for series in self.series.values()]
        return list(dict.fromkeys(filter(None, [*named, self.report.logo, self.report.word_template])))

    def indicators(self) -> dict[str, Indicator]:
        """Every labelled formula, by its place in the definition."""
        return {place: item for place, item in _walk(self, "") if isinstance(item, Indicator)}

    def all_formulas(self) -> dict[str, str]:
        """The text of every formula, by its place in the definition."""
        found: dict[str, str | None] = {f"formulas.{name}": text for name, text in self.formulas.items()}
        found |= {place: indicator.formula for place, indicator in self.indicators().items()}
        for name, panel in self.absorption.items():
            found |= {f"absorption.{name}.panel": panel.panel, f"absorption.{name}.weights": panel.weights}
        if gap := self.credit_gap:
            found["credit_gap.household_credit"] = gap.household_credit
            found["credit_gap.real_house_prices"] = gap.real_house_prices
        if self.banks:
            found |= {f"banks.{key}": text for key, text in self.banks.formulas().items()}
        found["models.growth"] = self.models.growth
        if self.models.ciss_forecast:
            found["models.ciss_forecast.growth_forecast"] = self.models.ciss_forecast.growth_forecast
        return {place: text for place, text in found.items() if text is not None}


def _walk(item: object, place: str) -> Iterator[tuple[str, object]]:
    yield place, item
    if isinstance(item, Settings | dict):
        for key, child in dict(item).items():
            yield from _walk(child, f"{place}.{key}" if place else key)
