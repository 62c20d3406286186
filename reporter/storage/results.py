"""The format of `results.json`, which programs and later editions read."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class GradeRecord(Record):
    """`grade` is the analyst's where `override_reason` is given. `note` says why a value or grade is null."""

    id: str
    name: str
    kind: Literal["stress", "vulnerability"]
    period: str | None = None
    value: float | None = None
    grade: int | None = None
    previous_grade: int | None = None
    computed_grade: int | None = None
    override_reason: str | None = None
    stale: bool = False
    note: str | None = None


class ModelRecord(Record):
    status: Literal["estimated", "not_estimated"]
    reason: str | None


class History(Record):
    """An indicator's whole past, as this edition has it."""

    periods: list[str]
    values: list[float]
    grades: list[int | None]


class Results(Record):
    format_version: Literal[1] = 1
    quarter: str
    simulated: bool
    headline: str | None
    grades: list[GradeRecord]
    models: dict[str, ModelRecord]
    history: dict[str, History]
