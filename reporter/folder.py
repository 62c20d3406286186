"""Where things are in a report folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reporter.definition.load import load_definition
from reporter.definition.origin import record_file, saved_file
from reporter.definition.own_terms import read_terms
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import Problem, UserError
from reporter.toolkit.terms import own_terms, use_terms


@dataclass(frozen=True)
class Materials:
    """All that a report is computed from. `files` maps each name in the definition to its path.

    It leaves out the files that `fsr fetch` has yet to save. `terms` are the report's own.
    """

    definition: Definition
    definition_file: Path
    files: dict[str, Path]
    content: Path
    terms: Mapping[str, str] = field(default_factory=own_terms)


@dataclass(frozen=True)
class Folder:
    """A report folder."""

    root: Path

    @property
    def definition_file(self) -> Path:
        return self.root / DEFINITION_FILE

    @property
    def editions(self) -> Path:
        return self.root / "data" / "editions"

    @property
    def sent(self) -> Path:
        return self.root / "data" / "sent"

    @property
    def templates(self) -> Path:
        return self.root / "templates"

    @property
    def output(self) -> Path:
        return self.root / "output"

    @property
    def site(self) -> Path:
        return self.root / "site"

    @property
    def site_config(self) -> Path:
        return self.root / "mkdocs.yml"

    @property
    def work(self) -> Path:
        """The lock, the cache and the site's Markdown. Safe to delete between runs."""
        return self.root / ".fsr"

    @property
    def steps(self) -> Path:
        """The results of the slow steps."""
        return self.work / "steps"

    @property
    def pages(self) -> Path:
        """The `docs_dir` of mkdocs.yml."""
        return self.work / "pages"

    def require_definition(self) -> None:
        if not self.definition_file.is_file():
            fix = 'Give the report\'s folder, or make one with "fsr init".'
            if (self.root / f"{DEFINITION_FILE}.txt").exists():
                fix = "Take .txt off the name of report.toml.txt."
            elif (self.root / "report.toml").exists():
                fix = "Run the command in the folder that holds data/, with report.toml inside data/."
            raise UserError(Problem(str(self.definition_file), "", "There is no definition here.", fix))

    def materials(self) -> Materials:
        self.require_definition()
        use_terms(read_terms(self.templates))
        return self.materials_of(load_definition(self.definition_file))

    def materials_of(self, definition: Definition) -> Materials:
        path = self.definition_file
        files = {name: path.parent / name.replace("\\", "/") for name in definition.files()}
        saved = {make(name) for name in definition.fetched() for make in (saved_file, record_file)}
        files = {name: file for name, file in files.items() if name not in saved or file.is_file()}
        return Materials(definition, path, files, self.root / "content")
