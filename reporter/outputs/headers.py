"""Puts users' text into an email's headers, so that it stays text."""

from email.header import Header
from email.headerregistry import Address, BaseHeader, UniqueSingleAddressHeader
from email.message import EmailMessage
from email.policy import Policy
from email.utils import quote
from itertools import groupby

from reporter.definition.report import EmailSettings


def address(message: EmailMessage, settings: EmailSettings, recipients: list[str]) -> None:
    del message["From"], message["To"]
    if settings.sender:
        message["From"] = _From("From", Address(literal(settings.sender_name), addr_spec=settings.sender))
    if recipients:
        message["To"] = ", ".join(recipients)


def literal(text: str) -> str:
    """In a header, "=?" starts an encoded word, which could hold anything."""
    return text.replace("=?", "= ?")


class _From(UniqueSingleAddressHeader, BaseHeader):  # type: ignore[misc]
    """Python drops the quotes from a name that it folds, and then each comma starts another address."""

    def fold(self, *, policy: Policy) -> str:
        parts = []
        for is_ascii, words in groupby(self.address.display_name.split(), str.isascii):
            text = " ".join(words)
            encoded = Header(text, "utf-8", 76, self.name).encode(linesep=policy.linesep)
            parts.append(f'"{quote(text)}"' if is_ascii else encoded)
        value = f"{policy.linesep} ".join([*parts, f"<{self.address.addr_spec}>"])
        return f"{self.name}: {value}{policy.linesep}"
