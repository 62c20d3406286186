"""Finds the line of a TOML file at which a key stands, which no TOML library reports."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from reporter.definition.report import DEFINITION_FILE
from reporter.definition.toml_file import read_text
from reporter.errors import Problem, UserError


def with_lines(problems: Iterable[Problem], path: Path, shown: str = DEFINITION_FILE) -> list[Problem]:
    """Gives each problem about this file the line of its key or, if that is missing, of its table."""
    problems = list(problems)
    unplaced = [p for p in problems if p.file == shown and not p.line and not re.match(r"line \d", p.place)]
    lines = lines_of(path) if unplaced else {}
    return [replace(p, line=_nearest(lines, p.place)) if p in unplaced else p for p in problems]


@contextmanager
def definition_lines(path: Path) -> Iterator[None]:
    """Adds the lines to the problems about the definition that are raised inside."""
    try:
        yield
    except UserError as error:
        error.problems = tuple(with_lines(error.problems, path))
        raise


def lines_of(path: Path) -> dict[str, int]:
    """The first line of each table and key, by its dotted place. Items of a list are counted from 1."""
    try:
        text = read_text(path, "")
        tomllib.loads(text)
    except (UserError, tomllib.TOMLDecodeError, RecursionError):
        return {}
    lines: dict[str, int] = {}
    counts: dict[str, int] = {}
    table = ""
    for number, is_heading, content in _statements(text):
        places = list(_places(content, "" if is_heading else table))
        if is_heading:
            table = places[-1]
            if table.endswith(".1") and (array := table.removesuffix(".1")):
                counts[array] = counts.get(array, 0) + 1
                table = places[-1] = f"{array}.{counts[array]}"
        for place in places:
            lines.setdefault(place, number)
    return lines


def _statements(text: str) -> Iterator[tuple[int, bool, dict[str, Any]]]:
    """A statement is the fewest lines that are TOML by themselves."""
    lines, first = text.split("\n"), 0
    for last in range(len(lines)):
        try:
            content = tomllib.loads("\n".join(lines[first : last + 1]))
        except tomllib.TOMLDecodeError:
            continue
        if content:
            yield first + 1, lines[first].lstrip().startswith("["), content
        first = last + 1


def _places(item: Any, place: str) -> Iterator[str]:
    children = (
        item.items() if isinstance(item, dict) else enumerate(item, 1) if isinstance(item, list) else []
    )
    for key, child in children:
        yield (inner := f"{place}.{key}" if place else str(key))
        yield from _places(child, inner)


def _nearest(lines: dict[str, int], place: str) -> int | None:
    """An indicator's problems are nearly always its formula's, which may stand below its heading."""
    place = f"{place}.formula"
    while place and place not in lines:
        place = place.rpartition(".")[0]
    return lines.get(place)
