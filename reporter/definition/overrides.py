"""An analyst's overrides of grades, from `content/<quarter>/grades.toml`."""

from collections.abc import Callable, Collection
from pathlib import Path

from pydantic import Field

from reporter.definition.basics import Settings, Text
from reporter.definition.toml_file import read_toml, validate
from reporter.errors import Problem, Problems, did_you_mean

OVERRIDES_FILE = "grades.toml"
VERDICTS = "verdicts"


class Override(Settings):
    grade: int = Field(ge=1, le=5, strict=True)
    reason: Text


def verdict_key(name: str) -> str:
    """A verdict's name among the indices, one of which may be called "credit" too."""
    return f"{VERDICTS}.{name}"


def load_overrides(
    content: Path, quarter: str, indicators: Collection[str], rename: Callable[[str], str] = str
) -> dict[str, Override]:
    """`rename` puts aliases on any banks that a reason names."""
    path, shown = content / quarter / OVERRIDES_FILE, f"content/{quarter}/{OVERRIDES_FILE}"
    if not path.exists():
        return {}
    problems, overrides = Problems(), {}
    tables = read_toml(path, shown)
    if isinstance(nested := tables.get(VERDICTS), dict) and "grade" not in nested:
        tables |= {verdict_key(name): table for name, table in tables.pop(VERDICTS).items()}
    for name, table in tables.items():
        if name not in indicators:
            message = "No indicator or verdict with a reading has this name."
            meant = verdict_key(name) if verdict_key(name) in indicators else name
            problems.add(Problem(shown, name, message, did_you_mean(meant, indicators)))
            continue
        with problems.collect():
            override = validate(Override, table, f"{shown}, {name}")
            overrides[name] = Override(grade=override.grade, reason=rename(override.reason))
            if not override.reason:
                problems.add(Problem(shown, f"{name}.reason", "The reason is empty.", "Say why."))
    problems.raise_if_any()
    return overrides
