"""Prints the chapter: whole, or in volumes of which only those that have changed are printed again."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from reporter.outputs.chart_text import whole_labels, without_chart_fonts
from reporter.outputs.pdf import Pdf, to_pdf
from reporter.outputs.printing.volumes import cut
from reporter.outputs.templates import Templates
from reporter.storage.cache import environment_hash
from reporter.storage.disk import write_files

_PAGE = "report.html"
_LAYOUT = ("report.html.j2", "styles/print.css.j2", "styles/chapter.css.j2", "styles/tiles.css.j2")
"""A report's own copy of one of these may number or break its pages in another way."""
_KEPT = 16


def print_pdf(files: Mapping[str, bytes]) -> Pdf:
    """`files` are `report.html` and what it loads."""
    with whole_labels():
        return to_pdf(without_chart_fonts(files))


class Press:
    """Run its `jobs` in any process, and hand their results to `finish`. `store` keeps printed volumes.

    A volume is found there by a hash of all that it is printed from, so it can never be stale.
    """

    def __init__(self, files: Mapping[str, bytes], templates: Templates, store: Path) -> None:
        self.files, self.store = files, store
        self.cut = None if any(map(templates.is_copied, _LAYOUT)) else cut(files[_PAGE].decode("utf-8"))
        volumes = list(map(self._sources, self.cut.volumes())) if self.cut else []
        self.volumes = {_key(sources): sources for sources in volumes}
        self.printed = {key: found for key in self.volumes if (found := self._load(key))}

    def jobs(self) -> dict[str, Callable[[], Pdf]]:
        """The longest come first."""
        if not self.cut:
            return {_PAGE: partial(print_pdf, self.files)}
        missing = sorted(self.volumes.keys() - self.printed, key=lambda key: -len(self.volumes[key][_PAGE]))
        return {key: partial(print_pdf, self.volumes[key]) for key in missing}

    def finish(self, made: Mapping[str, Pdf]) -> Pdf:
        if not self.cut:
            return made[_PAGE]
        from reporter.outputs.printing.binding import bind

        volumes = [self.printed.get(key) or self._keep(key, made[key]) for key in self.volumes]
        sources = self._sources(self.cut.frame(page for volume in volumes for page in volume.anchors))
        frame = self._load(key := _key(sources)) or self._keep(key, print_pdf(sources))
        for old in sorted(self.store.iterdir(), key=lambda path: -path.stat().st_mtime)[_KEPT:]:
            with suppress(OSError):
                old.unlink()
        warnings = [warning for volume in volumes for warning in volume.warnings]
        return Pdf(bind(frame.content, [volume.content for volume in volumes]), warnings)

    def _sources(self, html: str) -> dict[str, bytes]:
        used = {
            name: content
            for name, content in self.files.items()
            if name.startswith("assets/") or name in html
        }
        return used | {_PAGE: html.encode("utf-8")}

    def _load(self, key: str) -> Pdf | None:
        """None if it is absent or damaged."""
        with suppress(OSError, ValueError):
            seal, facts, content = (self.store / key).read_bytes().split(b"\n", 2)
            if seal == _seal(key, facts, content):
                (self.store / key).touch()
                return Pdf(content, *json.loads(facts))
        return None

    def _keep(self, key: str, printed: Pdf) -> Pdf:
        facts = json.dumps([printed.warnings, printed.anchors]).encode()
        write_files(
            self.store, {key: b"\n".join([_seal(key, facts, printed.content), facts, printed.content])}
        )
        return printed


def _key(sources: Mapping[str, bytes]) -> str:
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in sorted(sources.items())}
    return hashlib.sha256(json.dumps([environment_hash(), hashes]).encode()).hexdigest()[:24]


def _seal(key: str, facts: bytes, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + facts + content).hexdigest().encode()
