"""Writing that survives a crash: a folder is made beside its place, then swapped in whole."""

import ctypes
import errno
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from reporter.errors import Problem, UserError
from reporter.folder import Folder

LISTING = ".fsr-files.json"
"""Names the files that fsr put in a folder. It never removes any other."""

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
            leftovers = [*folder.output.glob(".*.old"), *folder.editions.glob(".*.old")]
            for target in [folder.site, *(path.with_name(path.stem[1:]) for path in leftovers)]:
                _recover(target.resolve())
            for scratch in folder.work.glob("tmp*"):
                shutil.rmtree(scratch, ignore_errors=True)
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
    partial = path.with_name(f".{path.name}.new")
    try:
        partial.write_bytes(content)
        with _open_elsewhere(path):
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def files_in(folder: Path) -> list[str]:
    """Paths from the folder, with forward slashes."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def read_files(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in files_in(folder)}


def listed(folder: Path) -> set[str]:
    """The files that fsr put here. If the listing is damaged, or leads out of the folder, it claims none."""
    try:
        names = set(json.loads((folder / LISTING).read_bytes()))
        outside = any(
            PurePosixPath(name).is_absolute() or ".." in name.split("/") or ":" in name or "\\" in name
            for name in names
        )
    except (OSError, ValueError, TypeError):
        return set()
    return set() if outside else names


def listing(names: Iterable[str]) -> bytes:
    return json.dumps(sorted(names), indent=0).encode("utf-8")


def replace_folders(folders: Mapping[Path, Mapping[str, bytes]]) -> None:
    """Gives each folder these files in place of the last run's, and keeps any that a user put there.

    All are written before any is swapped in, so a full disk changes nothing.
    """
    targets = {target.resolve(): files for target, files in folders.items()}
    try:
        for target, files in targets.items():
            new = _beside(target, "new")
            shutil.rmtree(new, ignore_errors=True)
            write_files(new, {**files, LISTING: listing(files)})
            for name in set(files_in(target)) - listed(target) - {*files, LISTING}:
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target / name, new / name)
        for target in targets:
            with _open_elsewhere(target):
                _swap(_beside(target, "new"), target)
    finally:
        for target in targets:
            shutil.rmtree(_beside(target, "new"), ignore_errors=True)
            with suppress(OSError):
                _recover(target)


def _beside(target: Path, kind: str) -> Path:
    return target.with_name(f".{target.name}.{kind}")


def _swap(new: Path, target: Path) -> None:
    if target.exists():
        if _exchange(new, target):
            return
        target.rename(_beside(target, "old"))
    new.rename(target)


def _recover(target: Path) -> None:
    """Where folders cannot be exchanged in one step, a kill between two renames leaves the old one aside."""
    old = _beside(target, "old")
    if old.exists() and not target.exists():
        old.rename(target)
    shutil.rmtree(old, ignore_errors=True)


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
        message = "It cannot be replaced, most likely because report.pdf or another file is open in a viewer."
        raise UserError(Problem(str(path), "", message, "Close it and run the command again.")) from None
