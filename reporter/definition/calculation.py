"""The settings on which the indices and verdicts depend, apart from those that only name or show them."""

from collections.abc import Iterator

from pydantic import BaseModel

from reporter.definition.report import INDEX_TABLES, Definition

_COMPUTING_TABLES = {"series", "formulas", "mergers", "banks", *INDEX_TABLES}
_WORDING_KEYS = {"label", "name", "short_name", "stand_in", "source", "unit", "public", "file", "sheet"}
_WORDING_KEYS |= {"publication_lag", "by_bank", "optional", "fewest_indicators"}


def calculation(definition: Definition) -> dict[tuple[str, ...], object]:
    """Each value by its path."""
    return dict(_settings({key: table for key, table in definition if key in _COMPUTING_TABLES}))


def _settings(item: object, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], object]]:
    """A key of the user's own, such as a market's name among the weights, is never one of wording."""
    if not isinstance(item, BaseModel | dict):
        yield path, item
        return
    for key, value in dict(item).items():
        if isinstance(item, dict) or key not in _WORDING_KEYS:
            yield from _settings(value, (*path, key))
