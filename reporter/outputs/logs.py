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
    level, disabled = logger.level, logger.disabled
    # A program that calls fsr may have silenced the library.
    logger.setLevel(logging.ERROR)
    logger.disabled = False
    logger.addHandler(handler)
    try:
        yield messages
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logger.disabled = disabled
