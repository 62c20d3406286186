"""Reads published editions. `reporter.commands.publish` writes them."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from reporter.definition.basics import QUARTER_PATTERN
from reporter.definition.load import load_definition
from reporter.errors import Problem, UserError
from reporter.folder import Materials
from reporter.storage.results import Results

MANIFEST = "manifest.json"
SUPERSEDED = "superseded"
RESTORE = "Restore the edition from a backup or from version control."


class Version(BaseModel):
    quarter: str
    version: int


class Manifest(BaseModel):
    """`inputs` maps each file name in the definition to its copy, and `files` each path to its SHA-256."""

    format_version: Literal[1] = 1
    quarter: str
    version: int
    published: str
    correction: str
    compared_with: Version | None
    packages: dict[str, str]
    inputs: dict[str, str]
    files: dict[str, str]


@dataclass(frozen=True)
class Edition:
    path: Path

    @cached_property
    def manifest(self) -> Manifest:
        try:
            return Manifest.model_validate_json((self.path / MANIFEST).read_bytes())
        except (OSError, ValidationError):
            message = "The manifest is missing, damaged, or from a newer version of fsr."
            raise UserError(Problem(self.shown(MANIFEST), "", message, RESTORE)) from None

    @property
    def quarter(self) -> str:
        return self.manifest.quarter

    def shown(self, name: str) -> str:
        """A file's path from the report's folder."""
        parts = self.path.parts
        start = len(parts) - parts[::-1].index("editions")
        return "/".join(["data", "editions", *parts[start:], name])

    def checked(self, name: str) -> Path:
        """The path of a file that is still as it was published."""
        if problem := self._damage(name):
            raise UserError(problem)
        return self.path / name

    def damage(self) -> list[Problem]:
        """Every file that is missing or has changed since publication."""
        return [problem for name in self.manifest.files if (problem := self._damage(name))]

    def results(self) -> Results:
        return Results.model_validate_json(self.checked("results.json").read_bytes())

    def materials(self) -> Materials:
        definition_file = self.checked("source/report.toml")
        files = {name: self.checked(copy) for name, copy in self.manifest.inputs.items()}
        return Materials(
            load_definition(definition_file), definition_file, files, self.path / "source/content"
        )

    def versions(self) -> list["Edition"]:
        """The versions that corrections replaced, oldest first, and then this one."""
        earlier = range(1, self.manifest.version)
        return [*(Edition(self.path / SUPERSEDED / str(number)) for number in earlier), self]

    def _damage(self, name: str) -> Problem | None:
        if not (self.path / name).is_file():
            return Problem(self.shown(name), "", "The file is missing.", RESTORE)
        if file_hash(self.path / name) != self.manifest.files.get(name):
            return Problem(self.shown(name), "", "The file has changed since it was published.", RESTORE)
        return None


def editions(archive: Path) -> dict[str, Edition]:
    """By quarter, oldest first."""
    found = sorted(archive.iterdir()) if archive.is_dir() else []
    return {path.name: Edition(path) for path in found if re.fullmatch(QUARTER_PATTERN, path.name)}


def edition_before(archive: Path, quarter: Any) -> Edition | None:
    earlier = [edition for name, edition in editions(archive).items() if name < str(quarter)]
    return earlier[-1] if earlier else None


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
