"""The format of `results.json`, which programs and later editions read."""

from collections.abc import Callable
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, model_serializer

from reporter.definition.overrides import verdict_key


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class GradeRecord(Stored):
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


class VerdictRecord(Stored):
    """`grade` is the analyst's where it differs from `computed_grade`."""

    id: str
    period: str
    value: float | None
    grade: int | None
    previous_grade: int | None
    computed_grade: int | None


class ModelRecord(Stored):
    """`finding` is what the text concludes from a model of stress and growth."""

    status: Literal["estimated", "not_estimated"]
    reason: str | None
    finding: Literal["slower", "faster", "none"] | None = None

    @model_serializer(mode="wrap")
    def _without_an_empty_finding(self, serialise: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        return {key: value for key, value in serialise(self).items() if key != "finding" or value}


class History(Stored):
    """An indicator's whole past, as this edition has it."""

    periods: list[str]
    values: list[float]
    grades: list[int | None]


class Results(Stored):
    format_version: Literal[1] = 1
    quarter: str
    simulated: bool
    headline: str | None
    grades: list[GradeRecord]
    models: dict[str, ModelRecord]
    history: dict[str, History]
    verdicts: list[VerdictRecord] = []
    verdict_history: dict[str, History] = {}

    def rows(self) -> dict[str, GradeRecord | VerdictRecord]:
        """The indices by id, and the verdicts by their keys."""
        return {**{row.id: row for row in self.grades}, **{verdict_key(row.id): row for row in self.verdicts}}

    def histories(self) -> dict[str, History]:
        return self.history | {verdict_key(name): own for name, own in self.verdict_history.items()}
