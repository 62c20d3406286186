"""Writing that survives a crash: a folder is made beside its place, then swapped in whole."""

import ctypes
import errno
import os
import shutil
import stat
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from reporter.errors import Problem, UserError
from reporter.folder import Folder
from reporter.storage.clutter import is_clutter
from reporter.storage.listing import LISTING, edited, listed, listing_with_hashes

_WAIT_SECONDS = 600


@contextmanager
def working_in(folder: Folder, progress: Callable[[str], None]) -> Iterator[None]:
    """One run at a time. Finishes any swap that an earlier run was killed in."""
    with disk_errors():
        folder.work.mkdir(exist_ok=True)
        lock = FileLock(folder.work / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            progress("Waiting for another fsr command in this folder")
            try:
                lock.acquire(timeout=_WAIT_SECONDS)
            except Timeout:
                problem = Problem(
                    str(folder.root), "", "Another fsr command is still running here.", "Stop it."
                )
                raise UserError(problem) from None
        try:
            _tidy(folder)
            yield
        finally:
            lock.release()


@contextmanager
def disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno is None and not isinstance(error, shutil.Error):
            raise
        full = error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None))
        fix = (
            "Free some space and run the command again."
            if full
            else "Check that the folder is there and that you may write to it."
        )
        message = (
            f"The disk refused the work ({error.strerror or error}). Earlier outputs and editions are whole."
        )
        raise UserError(Problem(str(error.filename or ""), "", message, fix)) from None


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for parent in {(folder / name).parent for name in files}:
        parent.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def write_whole(path: Path, content: bytes) -> None:
    """The file has its old content or its new, never part of either."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _new(path)
    try:
        partial.write_bytes(content)
        with _open_elsewhere(path):
            _despite_read_only(path, lambda: partial.replace(path))
    finally:
        partial.unlink(missing_ok=True)


def remove_file(path: Path) -> None:
    _despite_read_only(path, lambda: path.unlink(missing_ok=True))


def remove_folder(folder: Path) -> None:
    """As far as it can be removed: Windows keeps a file that a program has open."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for path in [folder, *folder.rglob("*")]:
            _make_writable(path)
        shutil.rmtree(folder, ignore_errors=True)


def files_in(folder: Path) -> list[str]:
    """Paths from the folder, with forward slashes. Clutter is left out."""
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(name for name in names if not is_clutter(name))


def read_files(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in files_in(folder)}


def replace_folders(
    folders: Mapping[Path, Mapping[str, bytes]], complete: Collection[Path] = ()
) -> list[str]:
    """Gives each folder these files in place of the last run's, and keeps what a user added or edited there.

    Returns a warning for each edited Word file, which is kept under another name. A folder in `complete` gets
    its files and nothing else. All are written before any is swapped in, so a full disk changes nothing.
    """
    targets = {folder: folder.resolve() for folder in folders}
    warnings: list[str] = []
    try:
        for folder, files in folders.items():
            _clear(_new(targets[folder]))
            write_files(_new(targets[folder]), {**files, LISTING: listing_with_hashes(files)})
        kept = {
            folder: _carry_over(folder, _new(targets[folder]), files)
            for folder, files in folders.items()
            if folder not in complete
        }
        with reporting(warnings):
            for folder, target in targets.items():
                with _open_elsewhere(target):
                    _swap(_new(target), target)
                warnings += kept.get(folder, [])
    finally:
        for target in targets.values():
            with suppress(OSError):
                _recover(target)
    return warnings


@contextmanager
def reporting(warnings: list[str]) -> Iterator[None]:
    """Adds the warnings about work that is done to any error that stops the rest."""
    try:
        with disk_errors():
            yield
    except UserError as error:
        raise UserError(*error.problems, *(Problem("", "", warning) for warning in warnings)) from None


def _carry_over(folder: Path, new: Path, files: Mapping[str, bytes]) -> list[str]:
    """Copies a user's work into the folder's replacement, and says where each edited file went."""
    present, ours = set(files_in(folder)), {*listed(folder), *files, LISTING}
    # To Windows and macOS, Report.docx is report.docx.
    coming = {name.casefold() for name in files}
    replaced = {name for name in present if name in ours or name.casefold() in coming}
    with _open_elsewhere(folder):
        copies = {name: _unused_name(name, present | ours) for name in edited(folder, replaced, files)}
        for name, copy in ({name: name for name in present - ours} | copies).items():
            if not (new / copy).is_file():
                (new / copy).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(folder / name, new / copy)
    return [
        f"{folder / name} was not as fsr left it, so your version is kept as {folder / copy}."
        for name, copy in copies.items()
    ]


def _unused_name(name: str, taken: Collection[str]) -> str:
    path, folded = PurePosixPath(name), {each.casefold() for each in taken}
    names = (str(path.with_stem(f"{path.stem}-edited-{number}")) for number in count(1))
    return next(each for each in names if each.casefold() not in folded)


def _new(target: Path) -> Path:
    """Samba marks whatever is made under a dot name as hidden, and the mark outlives a rename."""
    return target.with_name(f"fsr.{target.name}.new")


def _old(target: Path) -> Path:
    return target.with_name(f".{target.name}.old")


def _swap(new: Path, target: Path) -> None:
    if target.exists():
        if _exchange(new, target):
            return
        _clear(_old(target))
        target.rename(_old(target))
    new.rename(target)


def _tidy(folder: Folder) -> None:
    _recover(folder.site.resolve())
    for parent in (folder.output, folder.editions):
        for leftover in [*parent.glob(".????Q?.old"), *parent.glob("fsr.????Q?.new")]:
            _recover((parent / leftover.name.split(".")[1]).resolve())
    for scratch in folder.work.glob("tmp*"):
        remove_folder(scratch)


def _recover(target: Path) -> None:
    """Where folders cannot be exchanged in one step, a kill between two renames leaves the old one aside."""
    remove_folder(_new(target))
    if _old(target).exists() and not target.exists():
        _old(target).rename(target)
    remove_folder(_old(target))


def _clear(leftover: Path) -> None:
    remove_folder(leftover)
    if leftover.exists():
        message = "This folder is left over from an earlier run, and cannot be removed."
        fix = "Close any file that is open in it, or delete it, and run the command again."
        raise UserError(Problem(str(leftover), "", message, fix))


def _despite_read_only(path: Path, action: Callable[[], object]) -> None:
    """Windows neither deletes nor replaces a read-only file."""
    try:
        action()
    except PermissionError:
        _make_writable(path)
        action()


def _make_writable(path: Path) -> None:
    with suppress(OSError):
        if not path.is_symlink():
            path.chmod(path.stat().st_mode | stat.S_IWUSR)


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders in one step, on the Linux and macOS file systems that can."""
    if sys.platform == "win32":
        return False
    system, names = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    current_folder, exchange = -100, 2
    if hasattr(system, "renameat2"):
        return system.renameat2(current_folder, names[0], current_folder, names[1], exchange) == 0
    return hasattr(system, "renamex_np") and system.renamex_np(*names, exchange) == 0


@contextmanager
def _open_elsewhere(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        message = "It cannot be replaced, most likely because a PDF, Word or other file is open in a viewer."
        raise UserError(Problem(str(path), "", message, "Close it and run the command again.")) from None
