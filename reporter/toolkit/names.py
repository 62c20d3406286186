"""Matching and swapping names in text."""

import re
from collections.abc import Callable, Mapping


def fold(name: str) -> str:
    """A name without the differences of case and spacing."""
    return " ".join(name.split()).casefold()


def renamer(new_names: Mapping[str, str]) -> Callable[[str], str]:
    """A function that swaps whole names in a text, in any case or spacing.

    A name of digits alone, or of one letter, is left as it is: it cannot be told from ordinary text.
    """
    swaps = {fold(old): new for old, new in new_names.items() if len(old) > 1 and not old.isdigit()}
    if not swaps:
        return lambda text: text
    swaps = {fold(new): new for new in swaps.values()} | swaps
    names = sorted({*new_names, *swaps.values()}, key=len, reverse=True)
    spelt = [r"\s+".join(map(re.escape, name.split())) for name in names if fold(name) in swaps]
    pattern = re.compile(rf"(?<![^\W_])(?:{'|'.join(spelt)})(?![^\W_])", re.IGNORECASE)
    return lambda text: pattern.sub(lambda found: swaps.get(fold(found.group()), found.group()), text)


def unused(name: str, taken: list[str]) -> str:
    """The name, numbered if it is among those `taken` in any case of letters. It is added to them."""
    numbered = (name if count == 1 else f"{name}_{count}" for count in range(1, len(taken) + 2))
    name = next(each for each in numbered if each.casefold() not in taken)
    taken.append(name.casefold())
    return name
