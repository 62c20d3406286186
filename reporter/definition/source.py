"""Where a series lives in a file, and the settings that override the reader's guesses."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Source(BaseModel):
    """One series, or with `by` or `columns` a panel with one column for each bank or share."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    file: str
    sheet: str | None = None
    column: str | None = None
    where: dict[str, str | int] = {}
    by: str | None = None
    columns: list[str] | Literal["all"] | None = None
    frequency: Literal["daily", "monthly", "quarterly", "annual"] | None = None
