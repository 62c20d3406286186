"""The three ways that work can stop without a bug: bad input, too little history, an unfit model."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One mistake: the file, the place in it (a cell, line or key), what is wrong and how to mend it.

    `line` is where the key stands, for a place in the definition.
    """

    file: str
    place: str
    message: str
    fix: str = ""
    line: int | None = None

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.line and f"line {self.line}", self.place) if part)
        what = f"{self.message} {self.fix}".strip()
        return f"{where}: {what}" if where else what


class UserError(Exception):
    """Mistakes that the user can mend. The command lists them and exits with 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NotAvailable(Exception):
    """An index has too little history. The message is a sentence for the report's reader."""


class NotEstimated(Exception):
    """The data cannot support a model. The message is a sentence for the report's reader."""


class BadData(ValueError):
    """Values that a calculation cannot use. The caller adds the file and the place."""


class Problems:
    """Gathers mistakes from several steps, so that the user sees all of them at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, problem: Problem) -> None:
        self.found.append(problem)

    @contextmanager
    def collect(self) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            self.found.extend(error.problems)

    def raise_if_any(self) -> None:
        if self.found:
            raise UserError(*self.found)


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name for which this is likely a slip."""
    by_folded = {choice.casefold(): choice for choice in known}
    # Long names that merely share a word, such as two spreads, are not slips for one another.
    close = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6 if len(name) < 7 else 0.75)
    return by_folded[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the closest known name, or lists the choices when none is close."""
    choices = list({choice.casefold(): choice for choice in known}.values())
    if (close := closest(name, choices)) is not None:
        return f'Did you mean "{close}"?'
    if not choices:
        return ""
    more = f" and {len(choices) - 12} more" if len(choices) > 12 else ""
    return f"The choices are: {', '.join(choices[:12])}{more}."
