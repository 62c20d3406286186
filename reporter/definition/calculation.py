"""The settings on which the indices and verdicts depend, apart from those that only name or show them."""

from collections.abc import Iterator

from reporter.definition.report import INDEX_TABLES, Definition

_COMPUTING_TABLES = {"series", "formulas", "mergers", "banks", *INDEX_TABLES}
_WORDING_KEYS = {"label", "name", "short_name", "stand_in", "source", "unit", "public", "file", "sheet"}
_WORDING_KEYS |= {"publication_lag", "by_bank", "optional", "fewest_indicators"}


def calculation(definition: Definition) -> dict[tuple[str, ...], object]:
    """Each value by its path."""
    return dict(_settings(definition.model_dump(include=_COMPUTING_TABLES)))


def _settings(
    table: dict[str, object], path: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], object]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _settings(value, (*path, key))
        elif key not in _WORDING_KEYS or path[0] == "formulas":
            yield (*path, key), value
