"""The results as tables of numbers by period, for `tables/*.csv` and the workbook."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.exhibits import source_of
from reporter.chapter.sections.common_exposure import member_labels
from reporter.chapter.sections.dashboard import grade_history
from reporter.chapter.sections.early_warning import cfi_gap, composite_series
from reporter.chapter.sections.market_stress import WEIGHTINGS, ciss_without, labels_of
from reporter.chapter.sections.outlook import at_risk_fits
from reporter.chapter.words import group_name, inside, opening
from reporter.definition.indices import CissSettings, flatten
from reporter.definition.report import INDEX_TABLES
from reporter.indices.ciss import Ciss
from reporter.indices.compute import ciss_version
from reporter.toolkit.names import renamer

_OWN_UNITS = "Each in its own units; the Indicators sheet has the formulas"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class DataTable:
    """`name` is the CSV file's, and `labels` name the columns. `places` are tables of the definition."""

    name: str
    frame: pd.DataFrame
    title: str
    unit: str
    places: tuple[str, ...]
    labels: Mapping[str, str] = field(default_factory=dict)

    def source(self, a: Analysis) -> str:
        return source_of(a, *self.places)


def data_tables(a: Analysis) -> list[DataTable]:
    """Banks named in a key of the definition get their aliases here, where keys become column names."""
    rename = renamer(a.data.sources.aliases)
    tables = [*_market(a), *_afsi(a), *_early_warning(a), *_absorption(a), *_outlook(a), *_assessment(a)]
    return [
        DataTable(
            rename(t.name),
            t.frame.rename(columns=rename).rename_axis("period"),
            t.title,
            t.unit,
            t.places,
            {rename(k): v for k, v in t.labels.items()},
        )
        for t in tables
    ]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 at full precision. Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def as_text(label: object) -> object:
        return f"'{label}" if isinstance(label, str) and label.startswith(_FORMULA_STARTS) else label

    frame = frame.rename(columns=as_text)
    if not isinstance(frame.index, pd.PeriodIndex):
        frame = frame.rename(index=as_text)
    return frame.to_csv(lineterminator="\n").encode("utf-8")


def _groups(frame: pd.DataFrame) -> dict[str, str]:
    return {key: opening(" and ".join(map(group_name, key.split(".")))) for key in frame}


def _market(a: Analysis) -> Iterator[DataTable]:
    if jfsi := a.indices.jfsi:
        name, labels, places = a.indicators["jfsi"].short_name, labels_of(a, "jfsi"), ("jfsi",)
        table = jfsi.versions.assign(grade=a.readings["jfsi"].gauge.grades)
        yield DataTable(
            "jfsi",
            table,
            a.indicators["jfsi"].label,
            "Index from −1 to 1, and its grade",
            places,
            WEIGHTINGS | {"grade": "Grade"},
        )
        yield DataTable("jfsi_inputs", jfsi.inputs, f"{name}: variables", _OWN_UNITS, places, labels)
        yield DataTable(
            "jfsi_contributions", jfsi.contributions, f"{name}: contributions", "Index points", places, labels
        )
    if a.definition.ciss and a.indices.ciss:
        yield from _ciss(a, a.definition.ciss, a.indices.ciss)


def _ciss(a: Analysis, settings: CissSettings, ciss: Ciss) -> Iterator[DataTable]:
    name, places = settings.short_name, ("ciss",)
    versions = {
        "ciss": ciss.index,
        "ciss_full_sample": ciss_version(settings, ciss.inputs, full_sample=True).index,
    }
    table = pd.concat([pd.DataFrame(versions).loc[ciss.index.index], ciss.markets], axis=1)
    labels = _groups(ciss.markets) | {"ciss": name, "ciss_full_sample": "Full-sample version"}
    yield DataTable(
        "ciss",
        table,
        a.indicators["ciss"].label,
        "Index and each market’s sub-index, from 0 to 1",
        places,
        labels,
    )
    yield DataTable(
        "ciss_inputs", ciss.inputs, f"{name}: indicators", _OWN_UNITS, places, labels_of(a, "ciss")
    )
    yield DataTable(
        "ciss_contributions",
        ciss.contributions,
        f"{name}: contributions",
        "Index points",
        places,
        _groups(ciss.contributions),
    )
    if ciss.correlations.shape[1]:
        yield DataTable(
            "ciss_correlations",
            ciss.correlations,
            f"{name}: correlations between markets",
            "From −1 to 1",
            places,
            _groups(ciss.correlations),
        )
    if settings.without and (rest := ciss_without(settings, ciss)) is not None:
        title = f"{name} without the {group_name(settings.without)} market"
        yield DataTable(
            "ciss_without",
            rest.to_frame(f"without_{settings.without}"),
            title,
            "Index from 0 to 1",
            places,
            {f"without_{settings.without}": title},
        )


def _afsi(a: Analysis) -> Iterator[DataTable]:
    if (settings := a.definition.afsi) and (afsi := a.indices.afsi):
        name, labels = (
            settings.short_name,
            {key: item.label for key, item in flatten(settings.groups).items()},
        )
        table = pd.concat([afsi.index.rename("afsi"), afsi.groups], axis=1)
        yield DataTable(
            "afsi",
            table,
            a.indicators["afsi"].label,
            "From 0 to 1; higher is safer",
            ("afsi",),
            _groups(afsi.groups) | {"afsi": name},
        )
        yield DataTable("afsi_inputs", afsi.inputs, f"{name}: indicators", _OWN_UNITS, ("afsi",), labels)
        yield DataTable(
            "afsi_scaled",
            afsi.scaled,
            f"{name}: scaled indicators",
            "From 0, the worst, to 1, the best",
            ("afsi",),
            labels,
        )


def _early_warning(a: Analysis) -> Iterator[DataTable]:
    if series := composite_series(a):
        labels = {name: a.indicators[name].label for name in a.indices.composites} | {
            "cfmi": "Inverted CFM (CFMI)"
        }
        yield DataTable(
            "composites",
            pd.DataFrame(series).sort_index(),
            "Early-warning composites",
            "Indices, each 100 at its start",
            ("composites",),
            labels,
        )
    for name, result in a.indices.composites.items():
        labels = {key: part.label for key, part in a.definition.composites[name].components.items()}
        short, places = a.indicators[name].short_name, (f"composites.{name}",)
        yield DataTable(
            f"composite_{name}_inputs", result.inputs, f"{short}: components", _OWN_UNITS, places, labels
        )
        yield DataTable(
            f"composite_{name}_changes",
            result.changes,
            f"{short}: signed changes",
            "Per cent for levels, and own units for rates, after adjustment",
            places,
            labels,
        )
    if "cfi" in series:
        yield DataTable(
            "cfi_gap",
            cfi_gap(a).to_frame("gap"),
            "CFI: gap from its trend",
            "Index points",
            ("composites.cfi",),
            {"gap": "Gap"},
        )
    if gap := a.indices.credit_gap:
        table = pd.DataFrame(vars(gap))
        unit = "Per cent of GDP; the gap in percentage points; the buffer in per cent of risk-weighted assets"
        yield DataTable("credit_gap", table, "Credit-to-GDP gap", unit, ("credit_gap",), _groups(table))


def _absorption(a: Analysis) -> Iterator[DataTable]:
    columns = {
        f"{kind}_{n}": f"{opening(kind)}, {words}"
        for kind in ("ratio", "shift")
        for n, words in ((1, "one component"), (2, "two components"))
    }
    for name, result in a.indices.absorption.items():
        settings, key, places = a.definition.absorption[name], f"absorption_{name}", (f"absorption.{name}",)
        members, correlations = member_labels(settings), result.windows.correlations()
        yield DataTable(
            key,
            result.table,
            f"Absorption ratio: {inside(settings.name)}",
            "Ratios from 0 to 1; shifts in standard deviations",
            places,
            columns,
        )
        yield DataTable(
            f"{key}_inputs",
            result.inputs.panel,
            f"{settings.name}: standardised panel",
            "Standard deviations",
            places,
            members,
        )
        yield DataTable(
            f"{key}_centrality",
            result.windows.centrality(settings.centrality_components),
            f"{settings.name}: centrality",
            "Shares that sum to 1",
            places,
            members,
        )
        labels = {"lower": "Lower quartile", "median": "Median", "upper": "Upper quartile", "mean": "Mean"}
        yield DataTable(
            f"{key}_correlations",
            correlations,
            f"{settings.name}: pairwise correlations",
            "From −1 to 1",
            places,
            labels,
        )


def _percentiles(name: str, frame: pd.DataFrame, title: str, unit: str, places: tuple[str, ...]) -> DataTable:
    table = frame.rename(columns=lambda level: f"p{round(100 * level):02d}")
    return DataTable(name, table, title, unit, places, {key: f"{int(key[1:])}th percentile" for key in table})


def _outlook(a: Analysis) -> Iterator[DataTable]:
    for index in ("ciss", "afsi"):
        if result := a.estimated(model := f"{index}_forecast"):
            yield _percentiles(
                model,
                result.forecast.quantiles(),
                f"{result.history.name}: forecast",
                "Index from 0 to 1",
                (index, f"models.{model}"),
            )
    for horizon, fit in at_risk_fits(a).items():
        unit = "Average quarterly real GDP growth in per cent, by the quarter that it is seen from"
        yield _percentiles(
            f"growth_at_risk_{horizon}",
            fit.quantiles,
            f"Growth-at-risk, {horizon}-quarter horizon",
            unit,
            ("models.growth",),
        )


def _assessment(a: Analysis) -> Iterator[DataTable]:
    labels = {name: indicator.label for name, indicator in a.indicators.items()}
    places = INDEX_TABLES
    if (grades := grade_history(a)).shape[1]:
        yield DataTable(
            "grade_history",
            grades,
            "Grades by quarter",
            "From 1 to 5, on this edition’s whole history",
            places,
            labels,
        )
    if a.records:
        table = pd.DataFrame({name: record.table["value"] for name, record in a.records.items()}).sort_index()
        for name, record in a.records.items():
            table[f"{name}_grade"], table[f"{name}_period"] = (
                record.table["grade"].astype("Int64"),
                record.table["period"].astype(str),
            )
            labels |= {
                f"{name}_grade": f"{labels[name]}: grade",
                f"{name}_period": f"{labels[name]}: period read",
            }
        yield DataTable(
            "track_record",
            table,
            "Track record",
            "Each index as it would have read in each quarter",
            places,
            labels,
        )
    for name, revision in (a.revisions.indicators if a.revisions else {}).items():
        words = {key: opening(key.replace("_", " ")) for key in revision.table}
        yield DataTable(
            f"revisions_{name}",
            revision.table,
            f"Revisions: {inside(labels[name])}",
            "The four causes sum to the revision",
            places,
            words,
        )
