"""Writes a new report folder: whole or not at all, and never over a file."""

import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem, UserError
from reporter.storage.disk import disk_errors, write_files
from reporter.toolkit.bundle import bundled

_IN_EVERY_FOLDER = ("mkdocs.yml", "content/README.md")
_FOR_GIT = {
    ".gitignore": b"/output/\n/site/\n/.fsr/\n/.site.*\n/data/editions/.*\n/data/sp500.csv\n",
    ".gitattributes": (
        b"# Editions are checked against their hashes, so Git must not touch their line"
        b" ends.\ndata/editions/** -text\n"
    ),
}


def write_folder(root: Path, data: Mapping[str, bytes]) -> list[str]:
    """Writes the definition and its `data`, with what every report folder has: all of it, or none."""
    key = f'\nkey = "{secrets.token_hex(16)}"'.encode()
    files = {**data, DEFINITION_FILE: data[DEFINITION_FILE].replace(b'\nkey = ""', key)}
    files |= {name: (bundled() / name).read_bytes() for name in _IN_EVERY_FOLDER}
    refuse_to_overwrite(root, files)
    with disk_errors():
        files |= {name: content for name, content in _FOR_GIT.items() if not (root / name).exists()}
        folders = {folder for name in files for folder in (root / name).parents if not folder.exists()}
        try:
            write_files(root, files)
            (root / "templates").mkdir(exist_ok=True)
        except BaseException:
            for path in [*(root / name for name in files), *sorted(folders, reverse=True)]:
                with suppress(OSError):
                    (path.rmdir if path in folders else path.unlink)()
            raise
    return sorted(files)


def refuse_to_overwrite(root: Path, names: Iterable[str]) -> None:
    with disk_errors():
        taken = [root / name for name in (*names, *_IN_EVERY_FOLDER) if (root / name).exists()]
    if taken:
        message = "This exists already, and nothing was written."
        raise UserError(*(Problem(str(path), "", message, "Choose a new folder.") for path in taken))
