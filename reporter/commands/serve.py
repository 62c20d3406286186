"""A preview of the site on loopback, rebuilt when a file is saved. The outputs are left alone."""

import html
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

from reporter.definition.origin import FETCHED
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem, UserError
from reporter.folder import Folder
from reporter.outputs.content_types import content_type
from reporter.outputs.documents import LaidOut, lay_out
from reporter.outputs.pdf import missing_pango
from reporter.outputs.site import build_site, published_site, with_editions
from reporter.pipeline import Progress, compute, parse_quarter, silent
from reporter.storage.archive import MANIFEST, editions
from reporter.storage.disk import working_in
from reporter.storage.steps import Store
from reporter.toolkit.workers import Workers

HOST = "127.0.0.1"
_POLL_SECONDS, _HOLD_SECONDS = 0.05, 20
_RELOAD = """<script>(async () => { for (;;) { try {
const now = await (await fetch("/.version?after=%(version)d")).text();
if (now !== "%(version)d") return location.reload();
} catch { await new Promise(done => setTimeout(done, 2000)); } } })();</script>"""
_NOTICE = """<pre role="alert"
style="position:fixed;inset:auto 0 0;z-index:99;margin:0;max-height:50vh;overflow:auto;
padding:1em;white-space:pre-wrap;background:#9b1c24;color:#fff;font-size:15px">%s</pre>"""


@dataclass(frozen=True)
class _State:
    """`files` are from the last build that worked, and `mistakes` from the latest.

    The `downloads` are made when they are first asked for.
    """

    version: int = 0
    files: dict[str, bytes] = field(default_factory=dict)
    downloads: dict[str, Callable[[], bytes]] = field(default_factory=dict)
    mistakes: str = ""


class Preview:
    """Listens from the moment that it is made. `run` builds, serves and watches until `stop` is set."""

    def __init__(
        self,
        root: Path | str,
        quarter: str | None = None,
        port: int = 8000,
        workers: int = 1,
        progress: Progress = silent,
    ) -> None:
        self.folder, self.quarter = Folder(Path(root)), parse_quarter(quarter)
        self.folder.require_definition()
        self.workers, self.progress = workers, progress
        self.state, self.changed, self.stop = _State(), threading.Condition(), threading.Event()
        self._inputs: list[Path] = []
        try:
            self._server = _Server((HOST, port), partial(_Handler, self))
        except (OSError, OverflowError) as error:
            raise UserError(
                Problem("--port", "", f"Port {port} cannot be used ({error}).", "Choose another.")
            ) from None
        self.url = f"http://{HOST}:{self._server.server_port}/"

    def run(self) -> None:
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        try:
            seen = None
            while not self.stop.wait(_POLL_SECONDS):
                if self._stamps() != seen:
                    with suppress(UserError):
                        self._inputs = list(self.folder.materials().files.values())
                    seen = self._stamps()
                    self._rebuild()
        finally:
            self._server.shutdown()
            self._server.server_close()

    def _rebuild(self) -> None:
        try:
            state = self._build()
            self.progress(f"The preview is up to date at {self.url}")
        except Exception as error:
            mistakes = str(error) if isinstance(error, UserError) else traceback.format_exc()
            self.progress(mistakes)
            state = replace(
                self.state, mistakes=f"The preview is out of date until this is mended:\n\n{mistakes}"
            )
        with self.changed:
            self.state = replace(state, version=self.state.version + 1)
            self.changed.notify_all()

    def _build(self) -> _State:
        folder = self.folder
        with working_in(folder, self.progress), Workers(self.workers) as pool:
            materials, computed = compute(folder, folder.materials, self.quarter, pool, self.progress)
            layout, has_pdf = lay_out(computed, materials, folder, draft=True), missing_pango() is None
            published = {name: published_site(edition) for name, edition in editions(folder.editions).items()}
            files = with_editions(
                build_site(folder, layout.site_sources(has_pdf)), published, layout.templates
            )
        names = [
            f"{name}.{kind}" for name in layout.document.volumes() for kind in ("docx", "pdf")[: 1 + has_pdf]
        ]
        return _State(
            files=files, downloads={name: cache(partial(_download, layout, folder, name)) for name in names}
        )

    def _stamps(self) -> dict[Path, tuple[int, int]]:
        folder, stamps = self.folder, {}
        with suppress(OSError):
            watched = [
                *(folder.root / "content").rglob("*"),
                *(folder.root / "data" / FETCHED).glob("*"),
                *folder.templates.rglob("*"),
                *folder.editions.glob(f"*/{MANIFEST}"),
            ]
            for path in (folder.root / DEFINITION_FILE, folder.site_config, *self._inputs, *watched):
                with suppress(OSError, ValueError):
                    status = path.stat()
                    stamps[path] = status.st_mtime_ns, status.st_size
        return stamps


def _download(layout: LaidOut, folder: Folder, name: str) -> bytes:
    return layout.downloads(layout.report(), Store(folder.steps))[name]().content


class _Server(ThreadingHTTPServer):
    def server_bind(self) -> None:
        # Elsewhere this frees a port that was just closed. On Windows it takes one that is in use.
        self.allow_reuse_address = sys.platform != "win32"
        super().server_bind()


class _Handler(BaseHTTPRequestHandler):
    def __init__(self, preview: Preview, *arguments: object) -> None:
        self.preview = preview
        with suppress(ConnectionError):
            super().__init__(*arguments)  # type: ignore[arg-type]

    def do_GET(self) -> None:
        # A page from elsewhere could otherwise read the draft through a name that it points at loopback.
        if self.headers.get("Host", "").partition(":")[0] not in (HOST, "localhost"):
            return self.send_error(403)
        url, state = urlsplit(self.path), self.preview.state
        name = unquote(url.path).lstrip("/") + ("index.html" if url.path.endswith("/") else "")
        if name == ".version":
            known = parse_qs(url.query).get("after", [""])[0]
            with self.preview.changed:
                self.preview.changed.wait_for(lambda: str(self.preview.state.version) != known, _HOLD_SECONDS)
            return self._answer("version.txt", str(self.preview.state.version).encode())
        if name in state.downloads:
            try:
                return self._answer(name, state.downloads[name]())
            except UserError as error:
                return self._answer("mistake.txt", str(error).encode("utf-8"))
        if name.endswith(".html") and (name in state.files or not state.files):
            page = state.files.get(
                name, b"<!doctype html><title>fsr</title><body>The first build has not finished.</body>"
            )
            extra = (_NOTICE % html.escape(state.mistakes) if state.mistakes else "") + _RELOAD % {
                "version": state.version
            }
            return self._answer(name, page.replace(b"</body>", extra.encode("utf-8") + b"</body>"))
        return self._answer(name, state.files[name]) if name in state.files else self.send_error(404)

    def _answer(self, name: str, content: bytes) -> None:
        self.send_response(200)
        self.send_header("Content-Type", content_type(name))
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *arguments: object) -> None:
        """Requests are not worth a line on the terminal."""
