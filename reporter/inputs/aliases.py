"""Stable aliases for banks' names, put on as the data is read so that no later step knows the real ones."""

import hmac
from collections.abc import Iterable, Mapping
from typing import Any

from reporter.definition.report import DEFINITION_FILE, Confidentiality, Definition
from reporter.errors import Problem, UserError, did_you_mean
from reporter.toolkit.names import fold, renamer
from reporter.toolkit.terms import term

_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_SHOWN_KEYS = {"label", "name", "short_name", "stand_in", "source", "unit", "note", "title", "chapter"}


def make_aliases(banks: Iterable[str], settings: Confidentiality) -> dict[str, str]:
    """Real name to alias. An alias depends on the name and the secret key alone, never on the other banks."""
    banks = sorted(set(banks))
    if not settings.aliases or not banks:
        return {}
    known = {fold(bank) for bank in banks}
    problems = [
        Problem(
            DEFINITION_FILE, "confidentiality.names", f'No panel has "{name}".', did_you_mean(name, banks)
        )
        for name in settings.names
        if fold(name) not in known
    ]
    chosen = {fold(name): alias for name, alias in settings.names.items()}
    aliases = {bank: chosen.get(fold(bank)) or _coded(bank, settings.key) for bank in banks}
    owners: dict[str, str] = {}
    for bank, alias in aliases.items():
        if (other := owners.setdefault(alias, bank)) != bank:
            message = f"{other} and {bank} would share one alias."
            problems.append(
                Problem(DEFINITION_FILE, "confidentiality.names", message, "Name one of them here.")
            )
    if problems:
        raise UserError(*problems)
    return aliases


def without_names(definition: Definition, aliases: Mapping[str, str]) -> Definition:
    """The definition with aliases for any bank that its labels and notes name."""
    rename = renamer(aliases)

    def clean(item: Any, key: str = "") -> Any:
        if isinstance(item, dict):
            return {k: v if k in ("formulas", "where") else clean(v, k) for k, v in item.items()}
        if isinstance(item, list):
            return [clean(each) for each in item]
        return rename(item) if isinstance(item, str) and key in _SHOWN_KEYS else item

    return Definition.model_validate(clean(definition.model_dump(exclude_unset=True)))


def _coded(bank: str, key: str) -> str:
    digest = hmac.digest(key.encode(), fold(bank).encode(), "sha256")
    first, second = (_LETTERS[byte % len(_LETTERS)] for byte in digest[:2])
    return term("names.alias", code=f"{first}{second}{int.from_bytes(digest[2:6]) % 1000:03d}")
