"""Report folders. Each full report is built once, however many processes run the tests."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from reporter.commands.init import init
from reporter.outputs import computed
from reporter.outputs.printing import press
from reporter.outputs.word.job import WordFile, WordJob
from reporter.pipeline import build
from reporter.toolkit.workers import relax_garbage_collection
from tests import small_report
from tests.shared import SHARED_DATA
from tests.support import blank_chart, html_as_pdf

pytest_plugins = ["tests.services"]

relax_garbage_collection()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def small(tmp_path):
    """Four indices on nine years of made-up data. It builds in seconds."""
    return small_report.make(tmp_path / "report")


@pytest.fixture
def tiny(tmp_path):
    """The JFSI alone."""
    return small_report.make(tmp_path / "report", only=["jfsi"])


@pytest.fixture
def no_layout(monkeypatch):
    """Skips the PDF, the Word file and the charts, which are most of a build, for tests that read none."""
    monkeypatch.setattr(press, "to_pdf", html_as_pdf)
    monkeypatch.setattr(press, "cut", lambda html: None)
    monkeypatch.setattr(WordJob, "run", lambda job, files: WordFile(files["report.html"], []))
    monkeypatch.setattr(computed, "draw", blank_chart)


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def folder(name, make):
        with FileLock(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                make(base / name)
                (base / f"{name}.done").touch()
        return base / name

    return folder


def _example(name):
    def make(root):
        init(root, name)
        build(root)

    return make


def _real(name):
    if not SHARED_DATA.is_dir():
        pytest.skip("needs the real data in ../shared/data, which may not be committed")

    def make(root):
        text = (Path(__file__).parent / "real" / f"{name}.toml").read_text(encoding="utf-8")
        (root / "data").mkdir(parents=True)
        (root / "data/report.toml").write_text(
            text.replace("SHARED/", f"{SHARED_DATA.as_posix()}/"), encoding="utf-8"
        )
        build(root)

    return make


@pytest.fixture(scope="session")
def jamaica(once):
    return once("jamaica", _example("jamaica"))


@pytest.fixture(scope="session")
def united_states(once):
    return once("united-states", _example("united-states"))


@pytest.fixture(scope="session")
def real_jamaica(once):
    return once("real-jamaica", _real("jamaica"))


@pytest.fixture(scope="session")
def real_united_states(once):
    return once("real-united-states", _real("united-states"))
