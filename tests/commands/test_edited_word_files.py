"""A report.docx that was edited in place is kept, under a name that the command gives."""

import errno
import json
from dataclasses import replace
from pathlib import Path

import pytest

from reporter.commands import publish as publishing
from reporter.commands.verify import verify
from reporter.storage import disk
from tests.support import refusal, write

pytestmark = pytest.mark.usefixtures("no_replay")


def rebuild(folder, content, name="report.docx"):
    return disk.replace_folders({folder: {name: content}})


def documents(folder):
    return {name: content for name, content in disk.read_files(folder).items() if name.endswith(".docx")}


def test_an_untouched_file_is_replaced_without_a_copy(tmp_path):
    assert rebuild(tmp_path / "out", b"first") == rebuild(tmp_path / "out", b"second") == []
    assert documents(tmp_path / "out") == {"report.docx": b"second"}


@pytest.mark.parametrize("place", ["", "editions/2020Q3/"])
def test_each_edit_is_kept_under_a_name_of_its_own(tmp_path, place):
    out, name = tmp_path / "out", f"{place}report.docx"
    rebuild(out, b"built", name)
    for number in (1, 2):
        write(out / name, f"edit {number}")
        (warning,) = rebuild(out, b"built", name)
        assert str(out / f"{place}report-edited-{number}.docx") in warning
    assert rebuild(out, b"built", name) == []
    assert documents(out) == {
        name: b"built",
        f"{place}report-edited-1.docx": b"edit 1",
        f"{place}report-edited-2.docx": b"edit 2",
    }


def test_an_edit_is_kept_when_the_build_has_no_word_file(tmp_path):
    rebuild(tmp_path / "out", b"built")
    write(tmp_path / "out/report.docx", "edit")
    assert len(rebuild(tmp_path / "out", b"", "report.pdf")) == 1
    assert documents(tmp_path / "out") == {"report-edited-1.docx": b"edit"}


@pytest.mark.parametrize(
    "listing", [json.dumps(["stale.csv"]), json.dumps(["stale.csv", "report.docx"]), "{"]
)
def test_a_file_that_the_listing_has_no_hash_for_is_kept(tmp_path, listing):
    out = tmp_path / "out"
    for name, text in {".fsr-files.json": listing, "stale.csv": "", "report.docx": "mine"}.items():
        write(out / name, text)
    rebuild(out, b"built")
    assert documents(out) == {"report.docx": b"built", "report-edited-1.docx": b"mine"}
    assert (out / "stale.csv").exists() == ("stale.csv" not in listing)


def test_the_copy_is_named_though_a_later_folder_is_locked(tmp_path, monkeypatch):
    folders, rename = {tmp_path / "out": {"report.docx": b"built"}, tmp_path / "site": {}}, Path.rename
    disk.replace_folders(folders)
    write(tmp_path / "out/report.docx", "edit")

    def locked(path, target):
        if path.name == "site":
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    monkeypatch.setattr(Path, "rename", locked)
    assert "report-edited-1.docx" in refusal(disk.replace_folders, folders)


@pytest.mark.usefixtures("no_layout")
def test_a_copy_reaches_no_edition_and_no_share(tiny, tmp_path, monkeypatch):
    lay_out = publishing.documents

    def with_word_file(*arguments):
        made = lay_out(*arguments)
        word = {"report.docx": made.output["report.html"]}
        return replace(made, output=made.output | word, site=made.site | word)

    monkeypatch.setattr(publishing, "documents", with_word_file)
    edition = publishing.publish(tiny).edition.path
    (edition / ".fsr-files.json").unlink()
    for place in ("output/2020Q4", "site"):
        write(tiny / place / "report.docx", "edit")
    warnings = publishing.publish(tiny, to=tmp_path / "share", correction="A word.").warnings
    copies = [tiny / place / "report-edited-1.docx" for place in ("output/2020Q4", "site")]
    assert sorted(tmp_path.rglob("*-edited-*")) == copies
    assert all(str(copy) in warning for copy, warning in zip(copies, warnings, strict=True))
    assert verify(tiny).manifest.version == 2
