"""Tables of indicators on the sample that an index uses, with every gap in it reported."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reporter.definition.basics import Formula
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import BadData, NotAvailable, Problem, Problems, UserError
from reporter.inputs.dataset import Dataset, require_whole_panel
from reporter.inputs.formulas.registry import Values
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency, list_periods, starting, up_to

_CONVERSIONS = {
    "DM": "month_end() or month_mean()",
    "QM": "to_monthly()",
    "YM": "to_monthly(to_quarterly())",
    "DQ": "quarter_end() or quarter_mean()",
    "MQ": "quarter_end(), quarter_mean() or quarter_sum()",
    "YQ": "to_quarterly()",
}


def one_series(data: Dataset, formula: str, place: str, code: str, ahead: bool = False) -> pd.Series:
    """A series of frequency `code`. It ends with the report's quarter unless it may look `ahead`."""
    values = _evaluated(data, formula, place, code, ahead)
    if isinstance(values, pd.DataFrame):
        fix = "Reduce it to one series, with total() for example."
        raise UserError(Problem(DEFINITION_FILE, place, "The formula gives a panel.", fix))
    return values


def one_panel(data: Dataset, formula: str, place: str, start: str | None) -> pd.DataFrame:
    """A quarterly panel, without the units that have no value in it."""
    values = _evaluated(data, formula, place, "Q", ahead=False)
    if isinstance(values, pd.Series):
        fix = 'Use series that are read with "by" or "columns".'
        raise UserError(Problem(DEFINITION_FILE, place, "The formula gives one series, not a panel.", fix))
    values = starting(values, start).dropna(axis=1, how="all")
    try:
        require_whole_panel(values)
    except BadData as error:
        raise UserError(Problem(DEFINITION_FILE, place, f"In {formula}, {error}")) from None
    return values


def each_series(
    data: Dataset, indicators: Mapping[str, Formula], place: str, code: str, start: str | None
) -> dict[str, pd.Series]:
    """Every indicator over its own span. If one fails, the gaps in the rest are raised with its problems."""
    problems, found, short = Problems(), {}, None
    for name, indicator in indicators.items():
        with problems.collect():
            try:
                found[name] = one_series(data, indicator.formula, f"{place}.{name}", code)
            except NotAvailable as error:
                short = error
    if len(found) == len(indicators):
        return found
    if short and not problems.found:
        raise short
    if found:
        with problems.collect():
            on_span(data, indicators, found, place, _shared_span(found, code, start))
    raise UserError(*problems.found)


def _shared_span(series: Mapping[str, pd.Series], code: str, start: str | None) -> pd.PeriodIndex:
    first, last = max(map(first_ordinal, series.values())), min(map(last_ordinal, series.values()))
    return starting(_span(first, last, code), start).index


def common_sample(
    data: Dataset, indicators: Mapping[str, Formula], place: str, code: str, start: str | None = None
) -> pd.DataFrame:
    """The indicators over the periods that all of them span. It may be empty."""
    series = each_series(data, indicators, place, code, start)
    return on_span(data, indicators, series, place, _shared_span(series, code, start))


def on_span(
    data: Dataset,
    indicators: Mapping[str, Formula],
    series: Mapping[str, pd.Series],
    place: str,
    span: pd.PeriodIndex,
) -> pd.DataFrame:
    """The series side by side on `span`. NaN is left only where one has not yet started."""
    problems, table = Problems(), np.full((len(span), len(series)), np.nan)
    for column, (name, values) in enumerate(series.items()):
        inside = np.isin(values.index.asi8, span.asi8)
        table[np.isin(span.asi8, values.index.asi8), column] = values.to_numpy()[inside]
        if (missing := inside & np.isnan(values.to_numpy())).any():
            with problems.collect():
                refuse_gaps(data, indicators[name].formula, f"{place}.{name}", values.index[missing])
    problems.raise_if_any()
    return pd.DataFrame(table, span, list(series))


def refuse_gaps(data: Dataset, formula: str, place: str, missing: pd.PeriodIndex) -> None:
    """Raises, naming the file and column whose gap it is where that can be told."""
    fix = "Add the data, fill it with fill_linear() or fill_previous(), or start the sample later."
    problems = []
    for name in data.inputs(formula):
        source, values = data.definition.series[name], data.series(name)
        if isinstance(values, pd.DataFrame):
            continue
        if frequency(values) == "D":
            values = data.evaluate(f"month_end({name})")
        near = starting(up_to(values, missing[-1]), missing[0].asfreq("M", "start") - 13)
        if near.isna().any():
            rule = " in the last ten days of" if frequency(data.series(name)) == "D" else " for"
            message = f"There is no value{rule} {list_periods(near.index[near.isna()])}, which {place} needs."
            problems.append(Problem(source.file, f'column "{source.column or name}"', message, fix))
    general = Problem(DEFINITION_FILE, place, f"There is no value for {list_periods(missing)}.", fix)
    raise UserError(*problems or [general])


def first_ordinal(series: pd.Series) -> float:
    return series.index.asi8[0] if len(series) else np.inf


def last_ordinal(series: pd.Series) -> float:
    return series.index.asi8[-1] if len(series) else -np.inf


def staggered_sample(
    data: Dataset, markets: Mapping[str, Mapping[str, Formula]], place: str, start: str | None
) -> pd.DataFrame:
    """Monthly `market.indicator` columns, from when two markets have started until any started one ends."""
    indicators = {
        f"{market}.{name}": item for market, items in markets.items() for name, item in items.items()
    }
    series = each_series(data, indicators, place, "M", start)
    starts = {
        market: max(first_ordinal(series[f"{market}.{name}"]) for name in items)
        for market, items in markets.items()
    }
    ends = [last_ordinal(s) for name, s in series.items() if starts[name.partition(".")[0]] < np.inf]
    span = _span(sorted(starts.values())[:2][-1], min(ends, default=-np.inf), "M")
    return on_span(data, indicators, series, place, starting(span, start).index)


def _span(first: float, last: float, code: str) -> pd.Series:
    ordinals = np.arange(first, last + 1, dtype=np.int64) if first <= last else np.empty(0, np.int64)
    return pd.Series(0.0, pd.PeriodIndex.from_ordinals(ordinals, freq=code))


def _evaluated(data: Dataset, formula: str, place: str, code: str, ahead: bool) -> Values:
    values = data.evaluate(formula, place)
    if (found := frequency(values)) != code:
        message = f"The formula gives {FREQUENCY_NAMES[found]} data, but {FREQUENCY_NAMES[code]} is needed."
        raise UserError(Problem(DEFINITION_FILE, place, message, f"Wrap it in {_CONVERSIONS[found + code]}."))
    return values if ahead or data.quarter is None else up_to(values, data.quarter)
