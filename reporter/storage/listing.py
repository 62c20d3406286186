"""What fsr put in a folder, so that it can tell its own files from a user's."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

LISTING = ".fsr-files.json"
"""Names the files that fsr put in a folder. It never removes any other."""

_EDITABLE = ("report.docx", "annex.docx")


def listing(names: Iterable[str]) -> bytes:
    return json.dumps(sorted(names), indent=0).encode("utf-8")


def listing_with_hashes(files: Mapping[str, bytes]) -> bytes:
    """Maps each name to null or, if the file is one that people edit in place, to its SHA-256."""
    hashes = {name: _hash(files[name]) if _is_editable(name) else None for name in sorted(files)}
    return json.dumps(hashes, indent=0).encode("utf-8")


def listed(folder: Path) -> set[str]:
    """The files that fsr put here. If the listing is damaged, or leads out of the folder, it claims none."""
    return set(_entries(folder))


def edited(folder: Path, names: Iterable[str], new: Mapping[str, bytes]) -> list[str]:
    """Those Word files among `names` that hold neither what fsr wrote there nor what it is about to write."""
    written = _entries(folder)
    contents = {name: (folder / name).read_bytes() for name in sorted(filter(_is_editable, names))}
    return [
        name
        for name, content in contents.items()
        if content != new.get(name) and _hash(content) != written.get(name)
    ]


def _entries(folder: Path) -> dict[str, str | None]:
    try:
        stored = json.loads((folder / LISTING).read_bytes())
        entries = stored if isinstance(stored, dict) else dict.fromkeys(stored)
        outside = any(
            PurePosixPath(name).is_absolute() or ".." in name.split("/") or ":" in name or "\\" in name
            for name in entries
        )
    except (OSError, ValueError, TypeError):
        return {}
    return {} if outside else entries


def _is_editable(name: str) -> bool:
    return PurePosixPath(name).name.casefold() in _EDITABLE


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
