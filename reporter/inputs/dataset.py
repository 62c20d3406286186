"""The data as it stood at the end of a quarter, and formulas evaluated on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reporter.definition.pruning import LeftOut
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import BadData, NotAvailable, Problem, UserError
from reporter.inputs.formulas.language import FUNCTIONS, mistakes
from reporter.inputs.formulas.parser import MAX_DEPTH, Call, Constant, Node, Reference, parse, walk
from reporter.inputs.formulas.registry import Noted, Values
from reporter.inputs.sources import Sources
from reporter.toolkit.periods import frequency, gaps, list_periods, trim, up_to
from reporter.toolkit.terms import term

_MAX_TOTAL_DEPTH = 3 * MAX_DEPTH


class Unreadable(UserError):
    """A formula needs a series or a formula whose own problem has been reported already."""


@dataclass(frozen=True)
class Note:
    """Something done to the data that the report must mention, and the series that it was done to."""

    kind: str
    series: tuple[str, ...]
    text: str


def formula_problems(definition: Definition) -> list[Problem]:
    """Every misspelt formula, whether or not an index uses it."""
    names = [*definition.series, *definition.formulas]
    return [
        Problem(DEFINITION_FILE, place, message)
        for place, text in definition.all_formulas().items()
        for message in mistakes(text, names)
    ]


def formula_inputs(definition: Definition) -> dict[str, list[str]]:
    """The series that each formula rests on, by its place. One that cannot be parsed rests on none."""
    found: dict[str, list[str]] = {}
    for place, text in definition.all_formulas().items():
        with suppress(BadData):
            found[place] = list(Dataset(definition, Sources({}, {}, {})).inputs(text))
    return found


class Dataset:
    """Every input cut at the end of `quarter` before anything is computed, except forecasts."""

    def __init__(self, definition: Definition, sources: Sources, quarter: pd.Period | None = None) -> None:
        self.definition = definition
        self.sources = sources
        self.quarter = quarter
        self._results: dict[str, Any] = {}
        self._notes: dict[str, Note] = {}
        self._later: dict[str, Any] = {}

    @property
    def left_out(self) -> LeftOut:
        """The absent series, and what `definition` has lost with them."""
        return self.sources.left_out

    def at(self, quarter: pd.Period) -> "Dataset":
        """The same inputs, cut at an earlier quarter. What only looks backward is not computed again."""
        earlier = Dataset(self.definition, self.sources, quarter)
        earlier._later = self._results
        return earlier

    def series(self, name: str) -> Values:
        """A series from a file, as cut."""
        if name not in self._results:
            if name not in self.sources.values:
                raise Unreadable
            data = self.sources.values[name]
            if self.quarter is not None and not self.definition.series[name].forecast:
                data = trim(up_to(data, self.quarter))
            self._results[name] = data
        return self._results[name]

    def evaluate(self, formula: str, place: str = "formula") -> Values:
        """A formula's values. Raises `UserError` naming `place`, or `NotAvailable` if history is short."""
        result = self._formula(formula, place, (), 0)
        if not isinstance(result, Values):
            raise UserError(Problem(DEFINITION_FILE, place, "The formula uses no series.", "Name one in it."))
        return result

    def nodes(self, formula: str) -> Iterator[Node]:
        """The parts of an evaluated formula, and of the named formulas that it uses, each of those once."""
        waiting, unseen = [parse(formula)], dict(self.definition.formulas)
        while waiting:
            for node in walk(waiting.pop()):
                yield node
                if isinstance(node, Reference) and node.name in unseen:
                    waiting.append(parse(unseen.pop(node.name)))

    def inputs(self, formula: str) -> tuple[str, ...]:
        """The series from files that a formula rests on."""
        names = (node.name for node in self.nodes(formula) if isinstance(node, Reference))
        return tuple(dict.fromkeys(name for name in names if name in self.definition.series))

    def notes(self, formula: str | None = None) -> list[Note]:
        """The fills, splices and fallbacks behind one formula, or behind all evaluated so far."""
        if formula is None:
            return list(dict.fromkeys(self._notes.values()))
        calls = (node.text for node in self.nodes(formula) if isinstance(node, Call))
        return list(dict.fromkeys(self._notes[text] for text in calls if text in self._notes))

    def _formula(self, text: str, place: str, within: tuple[str, ...], depth: int) -> Any:
        try:
            return self._value(parse(text), within, depth)
        except BadData as error:
            known = mistakes(text, [*self.definition.series, *self.definition.formulas])
            raise UserError(Problem(DEFINITION_FILE, place, known[0] if known else str(error))) from None

    def _value(self, node: Node, within: tuple[str, ...], depth: int) -> Any:
        if depth > _MAX_TOTAL_DEPTH:
            raise BadData(
                f"Formulas inside formulas go more than {_MAX_TOTAL_DEPTH} steps deep. Simplify them."
            )
        if isinstance(node, Constant):
            return node.value
        if isinstance(node, Reference):
            return self._named(node.name, within, depth)
        if node.text not in self._results and not self._reuse(node):
            if node.function not in FUNCTIONS:
                raise BadData(node.function)
            FUNCTIONS[node.function].check_count(len(node.arguments))
            arguments = [self._value(argument, within, depth + 1) for argument in node.arguments]
            try:
                self._results[node.text] = self._call(node, arguments)
            except BadData as error:
                files = dict.fromkeys(self.definition.series[name].file for name in self.inputs(node.text))
                origin = f" (from {', '.join(files)})" if files else ""
                raise BadData(f"In {node.text}{origin}, {error}") from None
            except NotAvailable as error:
                names = [self.definition.series[name].label or name for name in self.inputs(node.text)]
                raise NotAvailable(term("reasons.series", names=", ".join(names), fault=error)) from None
        return self._results[node.text]

    def _reuse(self, node: Call) -> bool:
        """Takes a call's values from the later dataset, if cutting them is the same as computing them."""
        if not isinstance(later := self._later.get(node.text), Values):
            return False
        for part in self.nodes(node.text):
            if isinstance(part, Call) and not FUNCTIONS[part.function].backward:
                return False
            if isinstance(part, Reference) and getattr(
                self.definition.series.get(part.name), "forecast", False
            ):
                return False
        cut = up_to(later, self.quarter)
        if np.isnan(cut.to_numpy()[-1:]).all():
            return False
        self._results[node.text] = cut
        return True

    def _named(self, name: str, within: tuple[str, ...], depth: int) -> Any:
        if name in self.definition.series:
            return self.series(name)
        if name not in self.definition.formulas:
            raise BadData(name)
        if name in within:
            raise BadData(
                f"The formulas refer to themselves: {' > '.join([*within, name])}. Break the circle."
            )
        if name not in self._results:
            text = self.definition.formulas[name]
            self._results[name] = self._formula(text, f"formulas.{name}", (*within, name), depth + 1)
        return self._results[name]

    def _call(self, node: Call, arguments: list[Any]) -> Any:
        function = FUNCTIONS[node.function]
        arguments = function.bind(arguments)
        if not function.fills:
            for panel in arguments:
                if isinstance(panel, pd.DataFrame):
                    require_whole_panel(panel)
        result = function.run(
            *arguments, **({"mergers": self.sources.mergers} if function.takes_mergers else {})
        )
        if isinstance(result, Noted):
            self._notes[node.text] = Note(result.kind, self.inputs(node.text), result.note)
            return result.values
        return result


def require_whole_panel(panel: pd.DataFrame) -> None:
    """A gap in a bank's life would otherwise pass for the bank leaving and coming back."""
    if frequency(panel) != "D" and (missing := gaps(panel)).to_numpy().any():
        holes = [
            f"{unit} in {list_periods(panel.index[missing[unit]])}" for unit in panel if missing[unit].any()
        ]
        raise BadData(
            f"there is no value for {'; '.join(holes)}. "
            "Add the data, or fill the gap with fill_linear() or fill_previous()."
        )
