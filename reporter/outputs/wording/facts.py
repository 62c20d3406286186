"""The facts as templates see them."""

from typing import Any

from reporter.chapter.contents import PAIRS, PRINTS_AS


class Fact:
    """A dataclass's fields and properties, read back from the cache."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._text = fields.get(PRINTS_AS)
        vars(self).update({name: decode(value) for name, value in fields.items() if name != PRINTS_AS})

    def __str__(self) -> str:
        if self._text is None:
            names = ", ".join(f".{name}" for name in vars(self) if name[0] != "_")
            raise TypeError(f"this holds several facts, so add one of {names}")
        return self._text


def decode(item: Any) -> Any:
    if isinstance(item, list):
        return [decode(each) for each in item]
    if not isinstance(item, dict):
        return item
    return {decode(key): decode(value) for key, value in item[PAIRS]} if PAIRS in item else Fact(item)
