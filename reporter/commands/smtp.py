"""Hands a message to a mail server. Its settings and secrets come from the environment alone."""

import re
import smtplib
import time
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field

from reporter.commands.smtp_login import Server, connect, policy_advice, quoted
from reporter.errors import Problem, UserError

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_CLOSING = 421
RETRY_SECONDS = (1.0, 4.0)


@dataclass
class Delivery:
    """`unconfirmed` got the whole message, but the line dropped before the server said whether it took it."""

    sent: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)


def server_from(environment: Mapping[str, str]) -> Server:
    host, port, security, user, password, token = (
        environment.get(f"FSR_SMTP_{key}", "")
        for key in ("HOST", "PORT", "SECURITY", "USER", "PASSWORD", "TOKEN")
    )
    host, port, token = host.strip(), port.strip(), token.strip()
    security = security.strip().lower() or "starttls"
    checks = [
        (not host, "HOST", "No mail server is set.", "Set this environment variable to the server’s name."),
        (
            security not in _PORTS,
            "SECURITY",
            f'"{security}" is not known.',
            'Use "starttls", "tls" or "none".',
        ),
        (
            port and not (port.isdecimal() and 0 < int(port) < 65536),
            "PORT",
            f'"{port}" is not a port.',
            "Give its number.",
        ),
        (
            security == "none" and (password or token),
            "SECURITY",
            "A password or token is never sent unencrypted.",
            'Use "starttls" or "tls", or unset the secret.',
        ),
        ((password or token) and not user, "USER", "A password or token needs a user.", "Set this too."),
        (
            user and not (password or token),
            "USER",
            "A user needs a password or a token.",
            "Set FSR_SMTP_PASSWORD or FSR_SMTP_TOKEN.",
        ),
        (password and token, "TOKEN", "Both a password and a token are set.", "Unset one."),
        (
            not (user + password + token).isascii(),
            "PASSWORD",
            "The login has a character outside ASCII.",
            "Use an app password or a token.",
        ),
    ]
    if problems := [
        Problem(f"FSR_SMTP_{key}", "", message, fix) for failed, key, message, fix in checks if failed
    ]:
        raise UserError(*problems)
    return Server(host, int(port or _PORTS[security]), security, user, password, token)


def deliver(
    server: Server,
    sender: str,
    recipients: list[str],
    message: bytes,
    record: Callable[[list[str], str | None], None],
) -> Delivery:
    """Retries temporary failures. `record` hears "unconfirmed" before a handover, then "sent" or None."""
    outcome, waiting = Delivery(), list(recipients)
    for pause in (0, *RETRY_SECONDS):
        time.sleep(pause)
        try:
            with closing(connect(server)) as connection:
                _attempt(connection, sender, waiting, message, outcome, record)
                with suppress(OSError):
                    connection.quit()
        except smtplib.SMTPResponseException as error:
            _refuse(list(waiting), error.smtp_code, error.smtp_error, waiting, outcome)
        except OSError as error:
            outcome.failed |= dict.fromkeys(
                waiting, f"The connection to {server.host}:{server.port} failed ({error})."
            )
        if not waiting:
            break
    return outcome


def _attempt(
    connection: smtplib.SMTP,
    sender: str,
    waiting: list[str],
    message: bytes,
    outcome: Delivery,
    record: Callable[[list[str], str | None], None],
) -> None:
    """Takes each recipient whose fate is settled off `waiting`."""
    code, reply = connection.mail(sender)
    if code != 250:
        raise smtplib.SMTPSenderRefused(code, reply, sender)
    accepted = []
    for recipient in list(waiting):
        code, reply = connection.rcpt(recipient)
        if code in (250, 251):
            accepted.append(recipient)
        elif code == _CLOSING:
            raise smtplib.SMTPResponseException(code, reply)
        else:
            _refuse([recipient], code, reply, waiting, outcome)
    if not accepted:
        return
    code, reply = connection.docmd("DATA")
    if code != 354:
        _refuse(accepted, code, reply, waiting, outcome)
        return
    # Nothing is handed over until the closing dot, so an earlier drop is safe to retry (RFC 5321, 3.8).
    connection.send(re.sub(rb"(?m)^\.", b"..", message).removesuffix(b"\r\n") + b"\r\n")
    record(accepted, "unconfirmed")
    try:
        code, reply = connection.docmd(".")
    except OSError:
        code = 0
    if code >= 400:
        record(accepted, None)
        _refuse(accepted, code, reply, waiting, outcome)
        return
    for recipient in accepted:
        waiting.remove(recipient)
        outcome.failed.pop(recipient, None)
    if code == 250:
        outcome.sent += accepted
        record(accepted, "sent")
    else:
        outcome.unconfirmed += accepted


def _refuse(
    recipients: list[str], code: int, reply: bytes | str, waiting: list[str], outcome: Delivery
) -> None:
    text = quoted(code, reply)
    for recipient in recipients:
        outcome.failed[recipient] = f"The server refused it: {text} {policy_advice(text)}".strip()
        if code >= 500:
            waiting.remove(recipient)
