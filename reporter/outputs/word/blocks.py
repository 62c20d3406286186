"""What a Word file is made of. Styles go by their names, and lengths are in points."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Look:
    """`link` is an address, or a bookmark after "#". `shift` is "superscript" or "subscript"."""

    style: str = ""
    italic: bool = False
    shift: str = ""
    link: str = ""


@dataclass
class Text:
    """It may hold tabs and line breaks. With a `field`, it is that field's result."""

    text: str
    look: Look = Look()
    field: str = ""


@dataclass
class Picture:
    """`name` is its path among the report's files. A chart `fills` the width that it is given."""

    name: str
    width: float
    height: float
    alt: str
    fills: bool = False
    look: Look = Look()


@dataclass(frozen=True)
class Edge:
    """Where a bookmark, or a field that spans paragraphs, starts or ends."""

    name: str
    starts: bool
    is_field: bool = False


Inline = Text | Picture | Edge


@dataclass
class Paragraph:
    """`listed` is a list's id and a level in it. `number` is the text that Word will put before a heading."""

    style: str
    inlines: list[Inline] = field(default_factory=list)
    keep_next: bool = False
    new_page: bool = False
    align: str = ""
    fill: str = ""
    holds_picture: bool = False
    """Whether it needs single spacing, as its style's exact spacing would cut a picture off."""
    size: float | None = None
    before: float | None = None
    listed: tuple[int, int] | None = None
    number: str = ""
    tabs: tuple[tuple[str, float, str], ...] = ()
    """Each has its alignment, place and leader."""

    @property
    def text(self) -> str:
        return "".join(inline.text for inline in self.inlines if isinstance(inline, Text))

    def mark(self, bookmark: str) -> None:
        self.inlines = [Edge(bookmark, True), *self.inlines, Edge(bookmark, False)]


@dataclass
class Cell:
    """`merge` is "restart" in a cell that spans rows, and "continue" in those under it."""

    blocks: list["Block"]
    span: int = 1
    fill: str = ""
    valign: str = ""
    merge: str = ""
    unbroken: bool = False
    parted: bool = False
    """Whether a gap sets it off from the cell on its left."""


@dataclass
class Row:
    """`height` is that of its tallest cell's contents, once the table is fitted."""

    cells: list[Cell]
    header: bool = False
    keep_next: bool = False
    splits: bool = False
    height: float = 0


@dataclass
class WordTable:
    """`shares` fixes the columns' shares of the width. Without it, their contents decide `widths`.

    A `whole` table stays on one page, unless it is so tall that it could leave half of one empty.
    """

    style: str
    rows: list[Row]
    title: str = ""
    whole: bool = False
    shares: tuple[float, ...] = ()
    widths: list[float] = field(default_factory=list)


Block = Paragraph | WordTable


def paragraphs(blocks: list[Block]) -> list[Paragraph]:
    """Those in tables too."""
    found = []
    for block in blocks:
        if isinstance(block, Paragraph):
            found.append(block)
        else:
            found += [each for row in block.rows for cell in row.cells for each in paragraphs(cell.blocks)]
    return found
