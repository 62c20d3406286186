"""Keeps the results of the slow steps, each under a hash of what it reads, so that none can be stale."""

import hashlib
import io
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import ConfigDict, TypeAdapter

from reporter.storage.cache import environment_hash
from reporter.storage.disk import write_files

T = TypeVar("T")
_MOST_KEPT = 400
_EXACTLY = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64", ser_json_inf_nan="constants")


@dataclass(frozen=True)
class Store:
    """Where results are kept. The `environment` is found once, since that lists every installed font."""

    path: Path
    environment: str = field(default_factory=environment_hash)


@dataclass(frozen=True)
class _Kept(Generic[T]):
    job: Callable[[], T]
    gives: type[T]
    path: Path

    def __call__(self) -> T:
        # Results are stored as JSON: a pickle on a shared drive could run anyone's code.
        form = TypeAdapter(list[self.gives], config=_EXACTLY)  # type: ignore[name-defined]
        with suppress(OSError, ValueError):
            seal, stored = self.path.read_bytes().split(b"\n", 1)
            if seal == self._seal(stored):
                self.path.touch()
                return form.validate_json(stored)[0]
        stored = form.dump_json([result := self.job()])
        write_files(self.path.parent, {self.path.name: self._seal(stored) + b"\n" + stored})
        return result

    def _seal(self, stored: bytes) -> bytes:
        return hashlib.sha256(self.path.name.encode() + stored).hexdigest().encode()


def kept(store: Store | None, job: Callable[[], T], gives: type[T], reads: object = None) -> Callable[[], T]:
    """The job, made to reuse its result. Without `reads`, it is taken to read all that it holds."""
    if store is None:
        return job
    return _Kept(job, gives, store.path / digest((store.environment, job if reads is None else reads)))


def digest(things: object) -> str:
    """Equal things may rarely differ in this, which costs only time. Unequal ones always do."""
    pickler = pickle.Pickler(file := io.BytesIO())
    pickler.fast = True  # Or the bytes would depend on which equal strings are the same object.
    pickler.dump(things)
    return hashlib.sha256(file.getvalue()).hexdigest()[:32]


def forget_oldest(store: Path) -> None:
    with suppress(OSError):
        for old in sorted(store.iterdir(), key=lambda path: -path.stat().st_mtime)[_MOST_KEPT:]:
            old.unlink()
