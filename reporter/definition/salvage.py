"""Makes a usable definition of a faulty one, so that one mistake hides no other from `fsr check`."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.definition.toml_file import example_for, keys_at
from reporter.errors import Problem, closest

_UNREADABLE = "_unreadable"
"""A series whose file is not there. A formula that uses such a series is passed over without a word."""

_WORDING = ("label", "unit", "source")
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Salvaged:
    """`doubtful` holds the tables that lost a setting, where a further problem may only follow from that."""

    definition: Definition
    doubtful: set[str]

    def real(self, problems: Iterable[Problem]) -> list[Problem]:
        """Without those that the salvage itself may have caused."""
        return [p for p in problems if _UNREADABLE not in str(p) and not self._follows(p)]

    def _follows(self, problem: Problem) -> bool:
        if problem.message.startswith("There is no function"):
            return False
        if problem.message.startswith("There is no series"):
            return any(
                problem.message.startswith(f'There is no series "{d.partition(".")[2]}"')
                for d in self.doubtful
            )
        if problem.file != DEFINITION_FILE:
            return any(f"which {table}." in problem.message for table in self.doubtful)
        between_tables = problem.message.startswith(
            ("It needs", "The definition has no", "There is no composite")
        )
        inside = f"{problem.place}.".startswith(tuple(f"{table}." for table in self.doubtful))
        return inside or (between_tables and not all(map(self.definition.has, self.doubtful)))


def salvage(table: Mapping[str, Any]) -> Salvaged | None:
    """Misspelt keys are respelt, missing ones made up and wrong ones dropped. None if that is not enough."""
    table, doubtful = copy.deepcopy(dict(table)), set[str]()
    if table.get("format_version", 1) != 1 or not isinstance(table.setdefault("series", {}), dict):
        return None
    table["series"][_UNREADABLE] = {"file": _UNREADABLE}
    for _ in range(_MOST_ROUNDS):
        try:
            return Salvaged(Definition.model_validate(table), doubtful)
        except ValidationError as error:
            # A respelt key may be the missing one, so those go first.
            for detail in sorted(error.errors(), key=lambda each: each["type"] != "extra_forbidden"):
                _mend(table, [part for part in detail["loc"] if part != "[key]"], detail, doubtful)
    return None


def _mend(table: dict[str, Any], path: list[Any], detail: Mapping[str, Any], doubtful: set[str]) -> None:
    holder, depth = table, 0
    while depth < len(path) - 1 and isinstance(holder.get(path[depth]), dict):
        holder, depth = holder[path[depth]], depth + 1
    key, kind, place = path[depth], detail["type"], ".".join(map(str, path[: depth + 1]))
    is_exact = depth == len(path) - 1
    free = set(keys_at(Definition, path[:-1])) - set(holder)
    if kind == "extra_forbidden" and is_exact and key in holder and (meant := closest(key, free)):
        holder[meant] = holder.pop(key)
    elif kind == "missing" and is_exact and key in holder:
        return
    elif path[0] == "series" and path[-1] not in _WORDING and "[key]" not in detail["loc"]:
        table["series"][path[1]] = {"file": _UNREADABLE}
    elif kind == "missing" and is_exact and (value := _made_up(path)) is not None:
        holder[key] = value
    elif kind == "missing" and is_exact and depth:
        _mend(table, path[:-1], {"type": "invalid", "loc": ()}, doubtful)
    elif key in holder:
        is_named = isinstance(holder.pop(key), dict) or path[0] == "formulas" or not depth
        if key not in _WORDING:
            doubtful.add(place if is_named else place.rpartition(".")[0])


def _made_up(path: list[Any]) -> object:
    if path == ["report"]:
        return {}
    return _UNREADABLE if path[-1] == "formula" or path[0] == "banks" else example_for(path)
