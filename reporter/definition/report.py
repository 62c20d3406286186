"""The whole definition: who the report is from, its series, and what is computed from them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidationInfo, field_validator, model_validator

from reporter.definition.banks import BanksSettings
from reporter.definition.basics import (
    Address,
    AnyPeriod,
    Colour,
    Formula,
    Month,
    Name,
    Settings,
    Text,
    WebAddress,
    named,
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
from reporter.definition.origin import FETCHED, record_file, split_origin, with_reading_settings
from reporter.definition.source import Source
from reporter.toolkit.terms import term

DEFINITION_FILE = "data/report.toml"
UNNAMED_COUNTRY = "Your country"
INDEX_TABLES = ("jfsi", "ciss", "afsi", "composites", "credit_gap", "absorption")
MARKET_TABLES = ("jfsi", "ciss")
VERDICT_PLACES = {
    "stress": MARKET_TABLES,
    "credit": ("credit_gap",),
    "banks": ("afsi.groups.soundness", "banks"),
}


class ReportSettings(Settings):
    country: Annotated[Text, Field(min_length=1)]
    title: Text = named("title")
    chapter: Text = named("chapter")
    institution: Text = ""
    simulated: bool = False
    note: Text = ""
    paper: Literal["A4", "Letter"] = "A4"
    logo: str | None = None
    colour: Colour = "#12355b"
    accent: Colour = "#c8862b"
    site_url: WebAddress | None = None
    word_template: str | None = None
    technical_annex: Literal["bound", "separate"] = "bound"


class SeriesSettings(Source):
    """A series or panel in a file. Names in a panel are confidential unless it is `public`.

    `publication_lag` is the number of months from the end of a period until its value is out. A series
    with an `origin`, which the definition calls `from`, is read from the file that `fsr fetch` saves.
    """

    model_config = ConfigDict(serialize_by_alias=True)

    origin: str | None = Field(None, alias="from")
    optional: bool = False
    label: Text = ""
    unit: Text = ""
    source: Text = ""
    forecast: bool = False
    public: bool = False
    publication_lag: int = Field(0, ge=0, le=36)
    start: AnyPeriod | None = None
    end: AnyPeriod | None = None

    @field_validator("origin")
    @classmethod
    def _names_a_service(cls, text: str | None) -> str | None:
        return text if text is None else ":".join(split_origin(text.strip()))

    @model_validator(mode="after")
    def _is_fetched_or_in_a_file(self) -> Self:
        selects = self.sheet or self.by or self.where or self.columns or self.column != "value"
        if self.origin and (selects or not self.file.startswith(f"{FETCHED}/")):
            raise ValueError('"from" finds the series by itself. Remove it, or "file", "column" and the like')
        return self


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
            name: {"name": term(f"names.{name}"), **papers[name], **table}
            if name in papers and isinstance(table, dict)
            else table
            for name, table in tables.items()
        }

    @field_validator("series", mode="before")
    @classmethod
    def _find_fetched_files(cls, tables: Any) -> Any:
        if not isinstance(tables, dict):
            return tables
        fetched = {name: t for name, t in tables.items() if isinstance(t, dict) and t.get("from") is not None}
        return tables | {name: with_reading_settings(name, table) for name, table in fetched.items()}

    def has(self, place: str) -> bool:
        """Whether a table or a key, given by its dotted place, is there and not empty."""
        item: Any = self
        for key in place.split("."):
            item = dict(item or {}).get(key)
        return bool(item)

    def index_places(self) -> list[str]:
        """The place of each index's table."""
        places = []
        for table in INDEX_TABLES:
            item = getattr(self, table)
            places += (
                [f"{table}.{name}" for name in item] if isinstance(item, dict) else [table] if item else []
            )
        return places

    def reports_anything(self) -> bool:
        return bool(self.index_places() or self.banks)

    def leaves_dates_open(self) -> bool:
        """Whether any date is left to be chosen from the data."""
        return bool(self.ciss and not self.ciss.warm_up_end)

    def fetched(self) -> dict[str, str]:
        """The `from` of each series that has one."""
        return {name: series.origin for name, series in self.series.items() if series.origin}

    def files(self) -> list[str]:
        """Every file that the definition names, as written, and the record of each fetched one."""
        named = [*(series.file for series in self.series.values()), *map(record_file, self.fetched())]
        return list(dict.fromkeys(filter(None, [*named, self.report.logo, self.report.word_template])))

    def indicators(self) -> dict[str, Formula]:
        """Every labelled formula, by its place in the definition."""
        return {place: item for place, item in _walk(self, "") if isinstance(item, Formula)}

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
