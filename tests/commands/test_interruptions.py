"""Whatever stops a command, the last good outputs and every edition stay whole."""

import errno
import os
import runpy
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.folder import Folder
from reporter.outputs import pdf
from reporter.pipeline import build, silent
from reporter.storage import disk
from reporter.storage.archive import editions
from tests.support import FSR, fingerprint, fsr, refusal, set_values, write

pytestmark = pytest.mark.usefixtures("no_replay", "no_layout")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")


def state(root):
    return [
        fingerprint(root / name)
        for name in ("output/2020Q4", "site", "data/editions/2020Q3", "data/editions/2020Q4")
    ]


@pytest.mark.parametrize("one_step", [True, False])
@pytest.mark.parametrize(
    "command",
    [build, publish, lambda root: publish(root, "2020Q3", correction="Why")],
    ids=["build", "publish", "correct"],
)
def test_at_every_step_each_folder_is_the_old_one_or_the_new(tiny, monkeypatch, command, one_step):
    """A kill leaves the disk as it is at that moment, so the disk is examined as it changes."""
    publish(tiny, "2020Q3")
    build(tiny)
    write(tiny / "content/2020Q4/overview.md", "New words.")
    folders = [
        tiny / name
        for name in ("output/2020Q4", "output/2020Q3", "site", "data/editions/2020Q3", "data/editions/2020Q4")
    ]

    def snapshot():
        # What the next command would restore counts as being there.
        places = [path if path.exists() else path.with_name(f".{path.name}.old") for path in folders]
        return [
            frozenset(
                (name, entry.st_size, entry.st_ino)
                for name in disk.files_in(place)
                for entry in [(place / name).stat()]
            )
            for place in places
        ]

    def watch(owner, name, every=1):
        original, calls = getattr(owner, name), iter(range(10**6))

        def watched(*arguments, **options):
            result = original(*arguments, **options)
            if next(calls) % every == 0:
                seen.append(snapshot())
            return result

        monkeypatch.setattr(owner, name, watched)

    if not one_step:
        monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    seen = [snapshot()]
    for owner, name, every in (
        (Path, "write_bytes", 15),
        (os, "unlink", 15),
        (Path, "rename", 1),
        (disk, "_exchange", 1),
    ):
        watch(owner, name, every)
    command(tiny)
    first, last = seen[0], snapshot()
    assert len(seen) > 15 and first != last
    assert all(
        now in (old, new) for moment in seen for now, old, new in zip(moment, first, last, strict=True)
    )


def test_a_swap_that_was_cut_short_is_undone_by_the_next_command(tiny):
    edition = publish(tiny).edition.path
    edition.rename(edition.with_name(".2020Q4.old"))
    assert verify(tiny).quarter == "2020Q4"


@pytest.mark.parametrize("command", [build, publish])
@pytest.mark.parametrize("place", [".fsr/pages", ".2020Q4.new", ".site.new"])
def test_a_full_disk_changes_nothing(tiny, monkeypatch, command, place):
    build(tiny)
    write(tiny / "content/2020Q4/overview.md", "New words.")
    before, write_bytes = state(tiny), Path.write_bytes

    def failing(path, content):
        if place in path.as_posix():
            write_bytes(path, content[:9])
            raise OSError(errno.ENOSPC, "No space left on device", str(path))
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert "Free some space" in refusal(command, tiny)
    assert state(tiny) == before and not list(tiny.rglob("*.new"))


@pytest.mark.parametrize("command", [build, publish])
def test_a_pdf_that_a_viewer_has_locked(tiny, monkeypatch, command):
    """Windows refuses to rename a folder while a file in it is open."""
    out, rename = build(tiny).output.resolve(), Path.rename
    before = state(tiny)

    def locked(path, target):
        if path == out:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    monkeypatch.setattr(Path, "rename", locked)
    assert "open in a viewer. Close it" in refusal(command, tiny)
    assert state(tiny) == before


def test_a_users_own_file_survives_a_build(tiny):
    write(tiny / "output/2020Q4/notes.txt", "Mine")
    build(tiny)
    assert (build(tiny).output / "notes.txt").read_text(encoding="utf-8") == "Mine"


def test_two_runs_at_once_take_turns(tiny):
    runs = [
        subprocess.Popen(
            [*FSR, "publish", tiny], stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True
        )
        for _ in range(2)
    ]
    messages = [run.communicate()[1] for run in runs]
    assert sorted(run.returncode for run in runs) == [0, 2]
    assert "already published" in "".join(messages)
    assert editions(Folder(tiny).editions)["2020Q4"].damage() == []


@posix_only
@pytest.mark.parametrize(
    ("step", "name"),
    [("Reading", "SIGINT"), ("Laying out", "SIGINT"), ("Reading", "SIGKILL")],
)
def test_ctrl_c_or_a_kill_leaves_no_process_and_the_old_outputs(tiny, step, name):
    how = getattr(signal, name)
    build(tiny)
    before = state(tiny)
    set_values(tiny / "data/monthly.csv", "spread", {"2020-12": 3})
    run = subprocess.Popen(
        [*FSR, "build", tiny, "--jobs", "2"], stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    next(line for line in run.stderr if step in line)
    time.sleep(0.3)
    children = psutil.Process(run.pid).children(recursive=True)
    (os.killpg if how == signal.SIGINT else os.kill)(run.pid, how)
    assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == (130 if how == signal.SIGINT else -9)
    assert children and all(
        child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, timeout=3)[1]
    )
    assert state(tiny) == before
    with disk.working_in(Folder(tiny), silent):
        assert state(tiny) == before


def test_without_pango_everything_else_is_written(tiny, tmp_path):
    assert (build(tiny).output / "report.pdf").exists()
    write(tmp_path / "stub/weasyprint.py", "raise OSError(\"cannot load library 'libpango-1.0-0'\")")
    run = fsr("build", tiny, env=os.environ | {"PYTHONPATH": str(tmp_path / "stub")})
    assert run.returncode == 2 and pdf._INSTALL[sys.platform] in run.stderr
    assert {"summary.eml", "data.xlsx", "results.json", "report.html"} <= {
        path.name for path in (tiny / "output/2020Q4").iterdir()
    }
    assert (tiny / "site/index.html").exists() and not list(tiny.glob("[os]*/**/report.pdf"))


def test_these_tests_can_be_collected_on_windows(monkeypatch):
    monkeypatch.delattr(signal, "SIGKILL", raising=False)
    monkeypatch.delattr(os, "killpg", raising=False)
    assert "state" in runpy.run_path(__file__)
