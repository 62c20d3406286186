"""Puts users' text into an email's headers, so that it stays text."""

from email.headerregistry import Address
from email.message import EmailMessage

from reporter.definition.report import EmailSettings


def address(message: EmailMessage, settings: EmailSettings, recipients: list[str]) -> None:
    del message["From"], message["To"]
    if settings.sender:
        message["From"] = Address(literal(settings.sender_name), addr_spec=settings.sender)
    if recipients:
        message["To"] = ", ".join(recipients)


def literal(text: str) -> str:
    """In a header, "=?" starts an encoded word, which could hold anything."""
    return text.replace("=?", "= ?")
