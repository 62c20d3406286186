"""Where the data under a table of the definition comes from, and what it is measured in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.words import opening
from reporter.definition.indices import SOUNDNESS
from reporter.indices.description import Index, Input
from reporter.inputs.formulas.parser import Call, Node, Reference, parse
from reporter.toolkit.terms import term, terms

_MOST_SOURCES = 4
_KEEP_THE_UNIT = {"month_mean", "month_end", "quarter_mean", "quarter_end", "rolling_mean", "seasonal"}
_KEEP_THE_UNIT |= {"since", "until", "fill_linear", "fill_previous"}


@dataclass(frozen=True)
class Credits:
    """`others` tells whether there are more than those `named`."""

    named: list[str]
    others: bool


def sources(a: Analysis, *places: str) -> Credits:
    return sources_of(a, series_behind(a, *places))


def sources_of(a: Analysis, series: Iterable[str]) -> Credits:
    every = dict.fromkeys(a.definition.series[name].source for name in series)
    named = [source for source in every if source]
    others = len(named) > _MOST_SOURCES or "" in every
    return Credits(named[: _MOST_SOURCES - 1] if others else named, others)


def series_behind(a: Analysis, *places: str) -> list[str]:
    """The series that the formulas under these tables of the definition rest on."""
    formulas = [text for place, text in a.definition.all_formulas().items() if _under(place, places)]
    return list(dict.fromkeys(name for text in formulas for name in a.data.inputs(text)))


def soundness_places(a: Analysis) -> list[str]:
    """The tables of the definition that the banks verdict rests on."""
    groups = a.definition.afsi.groups if a.definition.afsi else {}
    return ["banks", *(f"afsi.groups.{name}" for name in groups if name.casefold() == SOUNDNESS)]


def series_label(a: Analysis, name: str) -> str:
    return a.definition.series[name].label or opening(name.replace("_", " "))


def stand_ins(a: Analysis, *places: str) -> dict[str, str]:
    """What each stand-in under these tables, or under all, replaces. They are keyed by label."""
    items = {place: (item.label, item.stand_in) for place, item in a.definition.indicators().items()}
    for index in a.described.values():
        if index.place not in items and (original := getattr(index.settings, "stand_in", "")):
            items[index.place] = index.settings.name, original
    return {
        label: original
        for place, (label, original) in items.items()
        if original and (not places or _under(place, places))
    }


def inputs_of(a: Analysis, index: Index[Any]) -> list[Input]:
    """An index's inputs as a reader should meet them.

    Each goes back as far as its own data does, and not only the index, or a record would be a false one. One
    with no unit in the definition has the one that its formula implies, if any.
    """
    found = []
    for each in index.inputs(a.indices.results[index.indicator.id]):
        formula, values = each.settings.formula, each.values
        whole = a.data.evaluate(formula) if formula else None
        if isinstance(whole, pd.Series) and len(values) and whole.index.freq == values.index.freq:
            values = whole.loc[: values.index[-1]].dropna()
        unit = each.settings.unit or (_unit(a, parse(formula)) if formula else "")
        found.append(replace(each, settings=each.settings.model_copy(update={"unit": unit}), values=values))
    return found


def is_growth(formula: str) -> bool:
    node = parse(formula) if formula else None
    while isinstance(node, Call) and node.function in _KEEP_THE_UNIT:
        node = node.arguments[0]
    return isinstance(node, Call) and node.function in ("pct", "yoy")


def _unit(a: Analysis, node: Node) -> str:
    if isinstance(node, Reference):
        series = a.definition.series.get(node.name)
        return series.unit if series else _unit(a, parse(a.definition.formulas[node.name]))
    if not isinstance(node, Call):
        return ""
    if node.function in ("pct", "yoy"):
        return term("units.per_cent")
    if node.function == "-":
        rates = all(
            _unit(a, each).casefold() in (*terms("units.per_cent_spellings"), "%") for each in node.arguments
        )
        return term("units.points") if rates and len(node.arguments) == 2 else ""
    return _unit(a, node.arguments[0]) if node.function in _KEEP_THE_UNIT else ""


def _under(place: str, places: tuple[str, ...]) -> bool:
    return f"{place}.".startswith(tuple(f"{each}." for each in places))
