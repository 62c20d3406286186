"""The chapter before it is put into words: each section's facts, as plain data that can be cached."""

from typing import Any

from pydantic import BaseModel

from reporter.definition.report import EmailSettings, ReportSettings

PAIRS, PRINTS_AS = "$pairs", "$text"
"""The keys under which encoded facts hold a mapping's items, and the way that a value prints."""


class Entry(BaseModel):
    """A section. `page` names its page on the site, and its template has its `id` as its name."""

    id: str
    annex: bool
    technical: bool
    page: str
    facts: dict[str, Any]


class Contents(BaseModel):
    """`period`, `plots`, `grades`, `caveats` and the sections' facts are encoded.

    `trends` and `caveats` are the tiles', by id.
    """

    report: ReportSettings
    email: EmailSettings
    quarter: str
    period: dict[str, Any]
    sections: list[Entry]
    plots: dict[str, Any]
    interactive: dict[str, dict[str, Any]]
    email_chart: str | None
    trends: dict[str, list[float]]
    grades: list[Any]
    caveats: dict[str, list[Any]]
    live: dict[str, dict[str, Any]]
    terms: dict[str, Any]
    aliases: dict[str, str]
    compared_with: str | None
    warnings: list[str]
