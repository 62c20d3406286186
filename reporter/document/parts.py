"""What a chapter is made of. It is plain data, so it can be laid out without pandas."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, Field, SkipValidation

from reporter.definition.report import EmailSettings, ReportSettings

Prose = Annotated[str, SkipValidation]
"""A string that may be `Words`, which validation would make a plain one."""


class Exhibit(BaseModel):
    """`title` states the finding, and `unit` what is shown. Two that are not `wide` share a row."""

    name: str
    title: Prose
    unit: Prose = ""
    note: Prose = ""
    source: Prose = ""
    wide: bool = True


class Figure(Exhibit):
    """`interactive` is the data for the site's own drawing."""

    kind: Literal["figure"] = "figure"
    alt: Prose
    interactive: dict[str, Any] | None = None
    long: bool = False
    counted_as: ClassVar[Literal["figure"]] = "figure"


class GradeCell(BaseModel):
    grade: int
    text: Prose


Cell = str | GradeCell


class Table(Exhibit):
    """A row of one cell is a heading. `align` has "l" or "r" for each column, by default "lrr...".

    `past` has, for each row, the grades of the periods in `past_header`.
    """

    kind: Literal["table"] = "table"
    header: list[Prose]
    rows: Annotated[list[list[Cell]], SkipValidation]
    align: str = ""
    style: Literal["plain", "grades", "heatmap", "prose"] = "plain"
    past_header: list[str] = []
    past: list[list[int | None]] = []

    @property
    def long(self) -> bool:
        """Whether it may run over from one page to the next."""
        return self.style != "heatmap" and len(self.rows) > (30 if self.style == "grades" else 14)

    @property
    def counted_as(self) -> Literal["figure", "table"]:
        return "figure" if self.style == "heatmap" else "table"

    def years(self) -> list[tuple[str, int]]:
        """A heat map's quarters in fours, each under its year, which is cut short over a lone quarter."""
        fours = [self.header[first : first + 4] for first in range(1, len(self.header), 4)]
        return [(four[0][:4] if four[1:] else f"’{four[0][2:4]}", len(four)) for four in fours]


def rows_of(exhibits: Iterable[Figure | Table]) -> list[list[Figure | Table]]:
    """Narrow exhibits that follow one another go side by side, in twos."""
    rows: list[list[Figure | Table]] = []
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
    title: Prose
    text: list[str] = []
    points: list[str] = []
    about: list[str] = []
    prompt: Prose = ""
    annex: str = ""
    exhibits: list[Figure | Table] = []


class Section(BaseModel):
    """`lead` is the section's finding. Its template has the section's id as its name.

    A `technical` annex may be printed apart.
    """

    id: str
    title: Prose
    lead: list[str] = []
    parts: list[Part] = []
    annex: bool = False
    technical: bool = False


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
    topic: Prose
    title: str = ""
    grade: int | None = Field(None, ge=1, le=5)
    change: Prose = ""
    statement: Prose = ""
    text: Prose = ""
    link: str = ""
    trend: list[float] = []
    caveat: Prose = ""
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

    `messages` are the `key_messages` with their bold type. `pages` names each section's page on the
    site.
    """

    report: ReportSettings
    email: EmailSettings
    quarter: str
    quarter_in_words: str
    headline: Headline | None
    key_messages: list[str]
    grades: list[GradeRow]
    cut_off: Prose
    sections: list[Section]
    live: dict[str, dict[str, Any]]
    terms: dict[str, Any]
    aliases: dict[str, str]
    compared_with: str | None
    warnings: list[str]
    subject: str = ""
    messages: list[Prose] = []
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
