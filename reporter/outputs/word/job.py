"""What a build needs to ask for a Word file. Only the process that makes it imports python-docx."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from reporter.definition.report import DEFINITION_FILE, ReportSettings
from reporter.document.blocks import Document
from reporter.errors import Problem, UserError
from reporter.folder import Materials
from reporter.outputs.written import Written


@dataclass(frozen=True)
class WordJob:
    """`drawn` holds the charts' PNGs by path, and `house` is the content of the report's `word_template`.

    Without a `document`, the file follows the PDF's HTML, which a layout from an earlier version has made.
    """

    report: ReportSettings
    quarter: str
    draft: bool
    drawn: Mapping[str, bytes]
    house: bytes | None = None
    document: Document | None = None

    def run(self, files: Mapping[str, bytes], volume: str = "report") -> Written:
        """`files` holds the pictures."""
        from reporter.outputs.legacy.word import read_html
        from reporter.outputs.word.document import to_word
        from reporter.outputs.word.writer import write

        body = (
            partial(write, self.document, volume)
            if self.document
            else partial(read_html, files[f"{volume}.html"])
        )
        return to_word(body, {**files, **self.drawn}, self.report, self.quarter, self.draft, self.house)


def check_template(materials: Materials) -> None:
    """Raises the `UserError` that a build would, if `word_template` cannot be used."""
    if (house := house_template(materials)) is not None:
        WordJob(materials.definition.report, "", True, {}, house).run({"report.html": b""})


def house_template(materials: Materials) -> bytes | None:
    if not (name := materials.definition.report.word_template):
        return None
    path, fix = materials.files[name], "Put a .docx or .dotx file in data/, and give its name."
    if path.suffix.lower() not in (".docx", ".dotx"):
        message = f'"{name}" is not a .docx or .dotx file.'
    elif not path.is_file():
        message = f'There is no file "{name}" in data/.'
    else:
        return path.read_bytes()
    raise UserError(Problem(DEFINITION_FILE, "report.word_template", message, fix))
