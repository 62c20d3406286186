"""Runs independent jobs side by side, in this process and in spawned ones."""

import gc
import multiprocessing
import os
import signal
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, Self, TypeVar

from reporter.toolkit.terms import own_terms, use_terms

Key = TypeVar("Key")
_MOST = 4
"""Each process holds its own copy of the libraries, and a build has too few long jobs to use more."""


def relax_garbage_collection() -> None:
    """A build makes millions of small objects and few cycles, so frequent collection is wasted."""
    gc.set_threshold(200_000, 20, 20)


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST)


class Workers:
    """`count` processes, this one included. Jobs and their results must pickle. Use it in a `with` block."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._children: list[tuple[Any, Any]] = []
        self._ready: set[int] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process, _pipe in self._children:
            process.terminate()
        for process, _pipe in self._children:
            process.join()
        self._children, self._ready = [], set()

    def start(self, preload: Sequence[str] = ()) -> None:
        """Starts the other processes, which import `preload` while this one gets on with its work."""
        context = multiprocessing.get_context("spawn")
        with _interrupts_ignored():
            while len(self._children) < self.count - 1:
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs, preload), daemon=True)
                process.start()
                theirs.close()
                self._children.append((process, ours))

    def run(self, jobs: Mapping[Key, Callable[[], Any]]) -> dict[Key, Any]:
        """Each job's result. They start in the order given, so put the long ones first."""
        self.start()
        waiting, results, failures = deque(jobs), {}, []

        def work(perform: Callable[[Callable[[], Any]], Any]) -> None:
            for key in _drain(waiting):
                results[key] = perform(jobs[key])

        def feed(number: int, pipe: Connection) -> None:
            try:
                while waiting and number not in self._ready:
                    if pipe.poll(0.02) and pipe.recv():
                        self._ready.add(number)
                work(lambda job: _ask(pipe, job))
            except Exception as error:
                failures.append(error)
                waiting.clear()

        feeders = [
            threading.Thread(target=feed, args=(number, pipe), daemon=True)
            for number, (_, pipe) in enumerate(self._children)
        ]
        try:
            for feeder in feeders:
                feeder.start()
            work(lambda job: job())
        finally:
            waiting.clear()
        for feeder in feeders:
            while feeder.is_alive():
                feeder.join(0.1)  # On Windows, a wait with no timeout cannot be interrupted.
        if failures:
            raise failures[0]
        return {key: results[key] for key in jobs}


def _drain(waiting: deque[Key]) -> Iterator[Key]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _ask(pipe: Connection, job: Callable[[], Any]) -> Any:
    pipe.send((own_terms(), job))
    succeeded, answer = pipe.recv()
    if not succeeded:
        raise answer
    return answer


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A child inherits this, so Ctrl-C reaches the parent alone, which then stops the children."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _serve(pipe: Connection, preload: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    relax_garbage_collection()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    for module in preload:
        import_module(module)
    with suppress(EOFError, ConnectionError):
        pipe.send("ready")
        while True:
            terms, job = pipe.recv()
            use_terms(terms)
            try:
                answer = True, job()
            except Exception as error:
                error.add_note(traceback.format_exc())
                answer = False, error
            pipe.send(answer)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
