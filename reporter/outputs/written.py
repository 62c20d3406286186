"""What a writer gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Written:
    content: bytes
    warnings: list[str]
