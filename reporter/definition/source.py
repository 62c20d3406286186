"""Where a series lives in a file, and the settings that override the reader's guesses."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PositiveInt, field_validator, model_validator

_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)


class Source(BaseModel):
    """One series, or with `by` or `columns` a panel with one column for each bank or share."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    file: str
    sheet: str | None = None
    table: PositiveInt | str | None = None
    column: str | None = None
    where: dict[str, str | int] = {}
    by: str | None = None
    columns: list[str] | Literal["all"] | None = None
    frequency: Literal["daily", "monthly", "quarterly", "annual", "financial"] | None = None

    date_order: Literal["day-first", "month-first"] | None = None
    financial_year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    financial_year_named: Literal["start", "end"] = "end"
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    delimiter: str | None = None
    dates: Literal["down", "across"] | None = None
    date_column: str | Annotated[list[str], Field(min_length=1, max_length=3)] | None = None
    header_rows: list[PositiveInt] | None = None
    missing: list[str | float] = []

    @field_validator("financial_year_start", mode="before")
    @classmethod
    def _is_a_month(cls, month: object) -> object:
        if not isinstance(month, str) or month.strip().isdigit():
            return month
        for number, name in enumerate(_MONTHS, 1):
            if len(month.strip()) >= 3 and name.startswith(month.strip().lower()):
                return number
        raise ValueError(f'"{month}" is not a month. Write its number, or a name such as "April"')

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not an encoding. Try "utf-8" or "windows-1252"') from None
        return name and codecs.lookup(name).name

    @field_validator("delimiter")
    @classmethod
    def _is_one_character(cls, mark: str | None) -> str | None:
        mark = "\t" if mark in ("tab", "\\t") else mark
        if mark is not None and (len(mark) != 1 or mark in '"\r\n\0' or mark.isalnum()):
            raise ValueError('The delimiter is one mark, such as "," or ";", or the word "tab"')
        return mark

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.columns is not None and (self.column is not None or self.by is not None):
            raise ValueError('"columns" takes a panel by itself. Remove it, or remove "column" and "by"')
        if self.columns == []:
            raise ValueError('"columns" is empty. List the columns, or write columns = "all"')
        return self
