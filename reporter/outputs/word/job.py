"""What a build needs to ask for a Word file. Only the process that makes it imports python-docx."""

from collections.abc import Mapping
from dataclasses import dataclass

from reporter.definition.report import DEFINITION_FILE, ReportSettings
from reporter.errors import Problem, UserError
from reporter.folder import Materials

DRAWN = "word/"
"""The folder, among the computed files, of each chart's PNG."""


@dataclass(frozen=True)
class WordFile:
    content: bytes
    warnings: list[str]


@dataclass(frozen=True)
class WordJob:
    """`drawn` holds the charts' PNGs by path, and `house` is the content of the report's `word_template`."""

    report: ReportSettings
    quarter: str
    draft: bool
    drawn: Mapping[str, bytes]
    house: bytes | None = None

    def run(self, files: Mapping[str, bytes]) -> WordFile:
        """`files` holds `report.html` and its pictures."""
        from reporter.outputs.word.document import to_word

        return to_word({**files, **self.drawn}, self)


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
