"""Reads published editions. `reporter.commands.publish` writes them."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError, field_validator

from reporter.definition.basics import QUARTER_PATTERN
from reporter.definition.load import load_definition
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Materials
from reporter.storage.clutter import is_clutter
from reporter.storage.results import Results

MANIFEST = "manifest.json"
SUPERSEDED = "superseded"
GIT_RULES = ".gitattributes"
RESTORE = "Restore the edition from a backup or from version control."


class Version(BaseModel):
    quarter: str
    version: int


class Manifest(BaseModel):
    """`inputs` maps each file name in the definition to its copy, and `files` each path to its SHA-256.

    `rules` are the names of the corrections that the software had when it was published.
    """

    format_version: Literal[1] = 1
    quarter: str
    version: int
    published: str
    correction: str
    compared_with: Version | None
    packages: dict[str, str]
    inputs: dict[str, str]
    files: dict[str, str]
    rules: list[str] = []

    @field_validator("files")
    @classmethod
    def _without_clutter(cls, files: dict[str, str]) -> dict[str, str]:
        """Version 0.1 listed any that lay beside the commentary or the templates."""
        return {name: digest for name, digest in files.items() if not is_clutter(name)}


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

    def read(self, name: str) -> bytes:
        """A file as it was published, with its own line ends if Git has converted them."""
        if not (self.path / name).is_file():
            raise UserError(Problem(self.shown(name), "", "The file is missing.", RESTORE))
        for content in _before_git((self.path / name).read_bytes()):
            if hashlib.sha256(content).hexdigest() == self.manifest.files.get(name):
                return content
        raise UserError(
            Problem(self.shown(name), "", "The file has changed since it was published.", RESTORE)
        )

    def checked(self, name: str) -> Path:
        """The path of a file that is still as it was published, but perhaps for its line ends."""
        self.read(name)
        return self.path / name

    def damage(self) -> list[Problem]:
        """Every file that is missing or has changed since publication."""
        problems = Problems()
        for name in self.manifest.files:
            # Some sync tools leave dot files out, and only Git reads this one.
            if name != GIT_RULES or (self.path / name).exists():
                with problems.collect():
                    self.read(name)
        return problems.found

    def results(self) -> Results:
        return Results.model_validate_json(self.read("results.json"))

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


def editions(archive: Path) -> dict[str, Edition]:
    """By quarter, oldest first."""
    found = sorted(archive.iterdir()) if archive.is_dir() else []
    return {path.name: Edition(path) for path in found if re.fullmatch(QUARTER_PATTERN, path.name)}


def edition_before(archive: Path, quarter: object) -> Edition | None:
    earlier = [edition for name, edition in editions(archive).items() if name < str(quarter)]
    return earlier[-1] if earlier else None


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _before_git(content: bytes) -> Iterator[bytes]:
    """What a file may have held. Git converts line ends either way, but not in a file with a NUL byte."""
    yield content
    if b"\0" not in content:
        yield (with_lf := content.replace(b"\r\n", b"\n"))
        yield with_lf.replace(b"\n", b"\r\n")
