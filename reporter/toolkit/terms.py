"""The words that are needed while computing: names, the labels in charts, and reasons.

They are in `templates/chapter/terms.toml`, so that no module holds a word that a reader sees. Like a locale,
a report's own copy holds for the whole process from when its folder is read, and goes with each job.
"""

import tomllib
from collections.abc import Mapping
from functools import cache

from reporter.toolkit.bundle import bundled

TERMS = "chapter/terms.toml"
_own: Mapping[str, str] = {}


def term(key: str, /, **values: object) -> str:
    """`key` is a table and an entry, as in "grades.4". `values` fill the entry's braces."""
    return (_own[key] if key in _own else packaged_terms()[key]).format(**values)


def terms(key: str) -> list[str]:
    """An entry that is a list, parted by commas."""
    return [each.strip() for each in term(key).split(",") if each.strip()]


def title_and_unit(table: str, /, **values: object) -> tuple[str, str]:
    title, _, unit = term(f"tables.{table}", **values).rpartition(" | ")
    return (title, unit) if title else (unit, "")


def headings(*columns: str) -> dict[str, str]:
    return {key: term(f"columns.{key}") for key in columns}


def own_terms() -> Mapping[str, str]:
    return _own


def use_terms(own: Mapping[str, str]) -> None:
    global _own
    _own = own


@cache
def packaged_terms() -> dict[str, str]:
    tables = tomllib.loads((bundled() / "templates" / TERMS).read_text(encoding="utf-8"))
    return {f"{name}.{key}": text for name, table in tables.items() for key, text in table.items()}
