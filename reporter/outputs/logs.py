"""WeasyPrint and MkDocs report some failures only in their logs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def logged_errors(library: str) -> Iterator[list[str]]:
    """Gathers the library's errors, and keeps its lesser messages off the terminal."""
    messages: list[str] = []

    class Gatherer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append(record.getMessage())

    logger, handler = logging.getLogger(library), Gatherer(logging.ERROR)
    logger.addHandler(handler)
    try:
        yield messages
    finally:
        logger.removeHandler(handler)
