"""Report folders. Each full report is built once, however many processes run the tests."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from contextlib import suppress
from pathlib import Path

import pytest
from filelock import FileLock, Timeout
from hypothesis import settings

from reporter import analysis
from reporter.commands.init import init
from reporter.outputs import computed, documents
from reporter.outputs.word.job import WordJob
from reporter.pipeline import build
from reporter.toolkit.terms import use_terms
from reporter.toolkit.workers import relax_garbage_collection
from tests import small_report
from tests.shared import SHARED_DATA
from tests.support import blank_chart, html_as_pdf, write

pytest_plugins = ["tests.services"]

relax_garbage_collection()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def packaged_terms():
    """A report's own terms outlast its build."""
    yield
    use_terms({})


@pytest.fixture
def small(tmp_path):
    """Four indices on nine years of made-up data. It builds in seconds."""
    return small_report.make(tmp_path / "report")


@pytest.fixture
def tiny(tmp_path):
    """The JFSI alone."""
    return small_report.make(tmp_path / "report", only=["jfsi"])


@pytest.fixture
def no_replay(monkeypatch):
    """Skips the replay of past quarters, for tests that read no track record."""
    monkeypatch.setattr(analysis, "replay_jobs", lambda *_: [])


@pytest.fixture
def no_layout(monkeypatch):
    """Skips the PDF, the Word file and the charts, which are most of a build, for tests that read none."""
    _skip_layout(monkeypatch)


def _skip_layout(monkeypatch):
    monkeypatch.setattr(documents, "to_pdf", html_as_pdf)
    monkeypatch.setattr(WordJob, "run", lambda job, files, volume="report": html_as_pdf(files, volume))
    monkeypatch.setattr(computed, "draw", blank_chart)


def _build_example(root):
    init(root, root.name)
    build(root)


def _build_real(root):
    """The tests read its numbers and words. The two examples show the layout."""
    text = (Path(__file__).parent / "real" / f"{root.name.removeprefix('real-')}.toml").read_text(
        encoding="utf-8"
    )
    write(root / "data/report.toml", text.replace("SHARED/", f"{SHARED_DATA.as_posix()}/"))
    with pytest.MonkeyPatch.context() as patch:
        _skip_layout(patch)
        build(root)


REPORTS = dict.fromkeys(["jamaica", "united-states"], _build_example)
REPORTS |= dict.fromkeys(["real-united-states", "real-jamaica"] if SHARED_DATA.is_dir() else [], _build_real)


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Gives a folder that is made once. While another process makes it, this one makes the full reports."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def attempt(name, make, timeout):
        with suppress(Timeout), FileLock(base / f"{name}.lock", timeout=timeout):
            if not (base / f"{name}.done").exists():
                make(base / name)
                (base / f"{name}.done").touch()

    def folder(name, make=None):
        if not (make := make or REPORTS.get(name)):
            pytest.skip("needs the real data in ../shared/data, which may not be committed")
        for each in [(name, make), *REPORTS.items()]:
            if not (base / f"{name}.done").exists():
                attempt(*each, timeout=0)
        attempt(name, make, timeout=-1)
        return base / name

    return folder


@pytest.fixture(scope="session")
def jamaica(once):
    return once("jamaica")


@pytest.fixture(scope="session")
def united_states(once):
    return once("united-states")


@pytest.fixture(scope="session")
def real_jamaica(once):
    return once("real-jamaica")


@pytest.fixture(scope="session")
def real_united_states(once):
    return once("real-united-states")
