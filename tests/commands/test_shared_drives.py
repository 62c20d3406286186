"""Editions and outputs under Git, sync tools, Windows and Samba, of which the last three are imitated."""

import errno
import hashlib
import json
import os
import shutil
import stat
import subprocess
from pathlib import Path

import pytest

from reporter.commands.deploy import deploy
from reporter.commands.mail import mail
from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.pipeline import build
from reporter.storage import disk
from reporter.storage.archive import Edition
from tests import small_report
from tests.support import fingerprint, refusal, table, write

pytestmark = pytest.mark.usefixtures("no_replay", "no_layout")
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
EDITION = "data/editions/2020Q3"
CLUTTER = [".DS_Store", "Thumbs.db", "desktop.ini", "~$data.xlsx", "._overview.md", ".~lock.data.xlsx#"]


@pytest.fixture
def report(once, no_layout, tmp_path):
    """Published for 2020Q3, with one input saved on Windows and with clutter beside the commentary."""

    def make(root):
        inputs = small_report.make(root, only=["jfsi"]) / "data/monthly.csv"
        inputs.write_bytes(b"\r\n".join([*inputs.read_bytes().splitlines(), b""]))
        write(root / "content/2020Q3/overview.md", "One line.\n\nAnother.\n")
        for name in CLUTTER:
            write(root / "content/2020Q3" / name, "x")
            write(root / "templates" / name, "x")
        publish(root, "2020Q3")

    return shutil.copytree(once("on-a-shared-drive", make), tmp_path / "report")


def rewrite_manifest(edition, change):
    manifest = json.loads((edition / "manifest.json").read_bytes())
    change(manifest["files"])
    write(edition / "manifest.json", json.dumps(manifest))


def through_git(root, commit, checkout):
    """A clone, given `core.autocrlf` at each end."""
    clone = root.with_name("clone")
    for arguments in (
        ["init"],
        ["-c", f"core.autocrlf={commit}", "add", "data", "content"],
        ["-c", "user.name=Test", "-c", "user.email=test@bank.example", "commit", "-m", "Publish"],
        ["clone", "-c", f"core.autocrlf={checkout}", ".", clone],
    ):
        environment = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
        subprocess.run(["git", *arguments], cwd=root, env=environment, check=True, capture_output=True)
    return clone


@needs_git
def test_an_edition_keeps_its_line_ends_in_a_clone(report):
    assert fingerprint(through_git(report, "input", "true") / EDITION) == fingerprint(report / EDITION)


def converted(report, commit, checkout):
    """A clone of an edition that has no rules of its own for Git, as those of version 0.1 have none."""
    (report / EDITION / ".gitattributes").unlink(missing_ok=True)
    rewrite_manifest(report / EDITION, lambda files: files.pop(".gitattributes", None))
    clone = through_git(report, commit, checkout)
    assert fingerprint(clone / EDITION) != fingerprint(report / EDITION)
    assert mail(clone, "2020Q3").message.as_bytes() == mail(report, "2020Q3").message.as_bytes()
    return clone


@needs_git
def test_an_edition_that_git_converted_to_lf_is_recognised(report):
    assert verify(converted(report, "true", "false")).quarter == "2020Q3"


@needs_git
def test_an_edition_that_git_converted_to_crlf_is_recognised(report):
    clone = converted(report, "false", "true")
    assert not table(build(clone).output, "revisions_jfsi")[["software", "data", "definition"]].any(axis=None)
    assert publish(clone, "2020Q3", correction="A word.").warnings == []
    assert verify(clone).manifest.version == 2

    altered = clone / EDITION / "superseded/1/source/inputs/monthly.csv"
    altered.write_bytes(altered.read_bytes().replace(b"2015-01,", b"2015-01,9"))
    (problem,) = Edition(clone / EDITION).versions()[0].damage()
    assert "monthly.csv: The file has changed" in str(problem)


def test_converted_line_ends_are_damage_in_a_file_that_is_not_text(report):
    workbook = report / EDITION / "data.xlsx"
    workbook.write_bytes(workbook.read_bytes().replace(b"\n", b"\r\n"))
    assert [problem.file for problem in Edition(report / EDITION).damage()] == [f"{EDITION}/data.xlsx"]


def test_clutter_is_neither_frozen_nor_held_against_an_edition(report):
    assert not [path for path in (report / EDITION).rglob("*") if path.name in CLUTTER]
    for name in CLUTTER:
        write(report / EDITION / "source/inputs" / name, "x")
    assert verify(report).quarter == "2020Q3"


def test_a_correction_needs_no_file_that_a_sync_tool_drops(report):
    edition = report / EDITION
    frozen = {
        f"{place}/Thumbs.db": hashlib.sha256(b"x").hexdigest() for place in ("source/templates", "site")
    }
    rewrite_manifest(edition, lambda files: files.update(frozen))
    for path in edition.glob(".*"):
        path.unlink()
    write(edition / "~$data.xlsx", "x")
    publish(report, "2020Q3", correction="A word.")
    assert verify(report).manifest.version == 2
    assert not list(edition.rglob("~$*"))


@pytest.fixture
def windows(monkeypatch):
    """No folder is exchanged in one step, and no file is removed that is read-only or in the returned set."""
    held_open = set()

    def guard(name, argument):
        original = getattr(os, name)

        def guarded(*paths, **options):
            path, place = paths[argument], {"dir_fd": options.get("dir_fd")}
            if os.access(path, os.F_OK, **place) and (
                Path(path).name in held_open or not os.stat(path, **place).st_mode & stat.S_IWUSR  # noqa: PTH116
            ):
                raise PermissionError(errno.EACCES, "Access is denied", str(path))
            return original(*paths, **options)

        monkeypatch.setattr(os, name, guarded)

    guard("unlink", 0)
    guard("replace", 1)
    monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    return held_open


def test_a_read_only_file_leaves_nothing_behind(tmp_path, windows):
    for content in (b"1", b"2", b"3"):
        disk.replace_folders({tmp_path / "2020Q4": {"tables/jfsi.csv": content}})
        (tmp_path / "2020Q4/tables/jfsi.csv").chmod(stat.S_IREAD)
        assert [path.name for path in tmp_path.iterdir()] == ["2020Q4"]
    assert disk.read_files(tmp_path / "2020Q4")["tables/jfsi.csv"] == b"3"


def test_a_leftover_that_cannot_be_removed_is_named(tmp_path, windows):
    disk.replace_folders({tmp_path / "2020Q4": {"report.pdf": b"1"}})
    write(tmp_path / ".2020Q4.old/held.pdf", "")
    windows.add("held.pdf")
    found = refusal(disk.replace_folders, {tmp_path / "2020Q4": {"report.pdf": b"2"}})
    assert ".2020Q4.old: This folder is left over" in found
    assert (tmp_path / "2020Q4/report.pdf").read_bytes() == b"1"


def test_read_only_pages_on_a_share_are_replaced_and_removed(tmp_path, windows):
    deploy({"index.html": b"1", "gone.html": b"1"}, tmp_path)
    for page in tmp_path.glob("*.html"):
        page.chmod(stat.S_IREAD)
    deploy({"index.html": b"2"}, tmp_path)
    assert {page.name: page.read_bytes() for page in tmp_path.glob("*.html")} == {"index.html": b"2"}


def test_nothing_is_made_under_a_dot_name_and_then_renamed(tmp_path, monkeypatch):
    renamed = []

    def watch(name):
        original = getattr(Path, name)
        monkeypatch.setattr(Path, name, lambda path, to: renamed.append(path.name) or original(path, to))

    watch("rename")
    watch("replace")
    monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    for content in (b"1", b"2"):
        disk.replace_folders({tmp_path / "2020Q4": {"report.pdf": content}})
        deploy({"index.html": content}, tmp_path / "share")
    assert renamed and not [name for name in renamed if name.startswith(".")]


def test_a_half_written_folder_is_removed_by_the_next_command(report):
    leftovers = [report / name for name in ("output/fsr.2020Q2.new", "data/editions/fsr.2020Q4.new")]
    for folder in leftovers:
        write(folder / "report.pdf", "")
    mail(report, "2020Q3")
    assert not any(folder.exists() for folder in leftovers)
