"""What a chapter is made of. It is plain data, so it can be laid out without pandas."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import BaseModel, Field

from reporter.definition.report import EmailSettings, ReportSettings

REFERENCE_START, REFERENCE_END = "\ue000", "\ue001"
BOLD_START, BOLD_END = "\ue003", "\ue004"


def ref(name: str) -> str:
    """Stands in for "Figure 3.1" or "Annex B" until everything has its number."""
    return f"{REFERENCE_START}{name}{REFERENCE_END}"


class Exhibit(BaseModel):
    """`title` states the finding, and `unit` what is shown. Two that are not `wide` share a row."""

    name: str
    title: str
    unit: str = ""
    note: str = ""
    source: str = ""
    wide: bool = True


class Figure(Exhibit):
    """`interactive` is the data for the site's own drawing."""

    kind: Literal["figure"] = "figure"
    alt: str
    interactive: dict[str, Any] | None = None


class GradeCell(BaseModel):
    grade: int
    text: str


Cell = str | GradeCell


class Table(Exhibit):
    """A row of one cell is a heading. `align` has "l" or "r" for each column, by default "lrr...".

    `past` has, for each row, the grades of the periods in `past_header`.
    """

    kind: Literal["table"] = "table"
    header: list[str]
    rows: list[list[Cell]]
    align: str = ""
    style: Literal["plain", "grades", "heatmap", "prose"] = "plain"
    past_header: list[str] = []
    past: list[list[int | None]] = []


def unmarked(text: str) -> str:
    """Without the marks of bold type."""
    return text.replace(BOLD_START, "").replace(BOLD_END, "")


def rows_of(exhibits: Iterable[Exhibit]) -> list[list[Exhibit]]:
    """Narrow exhibits that follow one another go side by side, in twos."""
    rows: list[list[Exhibit]] = []
    for exhibit in exhibits:
        if rows and len(rows[-1]) == 1 and not rows[-1][0].wide and not exhibit.wide:
            rows[-1].append(exhibit)
        else:
            rows.append([exhibit])
    return rows


class Part(BaseModel):
    """`about` explains its terms. One with a `prompt` is the analyst's to write, and a draft shows that.

    One that has no finding names the `annex` that takes it, unless the analyst comments on it.
    """

    id: str
    title: str
    text: list[str] = []
    points: list[str] = []
    about: list[str] = []
    prompt: str = ""
    annex: str = ""
    exhibits: list[Figure | Table] = []


class Section(BaseModel):
    """`lead` is the section's finding. Its template has the section's id as its name."""

    id: str
    title: str
    lead: list[str] = []
    parts: list[Part] = []
    annex: bool = False


class GradeRow(BaseModel):
    """An indicator as the grade table, the email and the terminal show it."""

    id: str
    name: str
    kind: Literal["stress", "vulnerability"]
    period: str = ""
    value: str = ""
    previous: str = ""
    grade: int | None = None
    grade_text: str
    change: str = ""
    signal: str = ""


class Tile(BaseModel):
    """A verdict on the overview. `title` gives its grade in a sentence, and `statement` says it plainly.

    `link` is the id of its section. `trend` is its recent course, oldest first, from 0 to 1. `text`
    holds the `caveat`, which is shown even where the analyst replaces the rest. A `brief` tile has no
    finding, and takes only a line.
    """

    id: str
    topic: str
    title: str = ""
    grade: int | None = Field(None, ge=1, le=5)
    change: str = ""
    statement: str = ""
    text: str = ""
    link: str = ""
    trend: list[float] = []
    caveat: str = ""
    brief: bool = False


class Headline(BaseModel):
    """`subject` is what the grade is of, such as "Financial stress"."""

    id: str
    subject: str
    grade: int
    statement: str
    detail: list[str]


class Chapter(BaseModel):
    """`live` is what commentary may quote. `terms` are the words that the templates' explanations need.

    `messages` are the `key_messages` with their marks of bold type. `pages` names each section's page on the
    site.
    """

    report: ReportSettings
    email: EmailSettings
    quarter: str
    quarter_in_words: str
    headline: Headline | None
    key_messages: list[str]
    grades: list[GradeRow]
    cut_off: str
    sections: list[Section]
    live: dict[str, dict[str, Any]]
    terms: dict[str, Any]
    aliases: dict[str, str]
    compared_with: str | None
    warnings: list[str]
    subject: str = ""
    messages: list[str] = []
    tiles: list[Tile] = []
    pages: dict[str, str] = {}
    email_chart: str | None = None

    def exhibits(self) -> dict[str, Figure | Table]:
        return {
            item.name: item for section in self.sections for part in section.parts for item in part.exhibits
        }

    def figures(self) -> dict[str, Figure]:
        return {name: item for name, item in self.exhibits().items() if isinstance(item, Figure)}

    def email_figure(self) -> Figure | None:
        return self.figures().get(self.email_chart or "")
