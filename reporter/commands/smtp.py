"""Hands a message to a mail server. Its settings and secrets come from the environment alone."""

import smtplib
import ssl
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from reporter.errors import Problem, UserError

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_TIMEOUT_SECONDS = 60
RETRY_SECONDS = (1.0, 4.0)


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    security: str
    user: str = ""
    password: str = field(default="", repr=False)
    token: str = field(default="", repr=False)


@dataclass
class Outcome:
    """`unconfirmed` got the whole message, but the line dropped before the server said whether it took it."""

    sent: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)


def server_from(environment: Mapping[str, str]) -> Server:
    host, port, security, user, password, token = (
        environment.get(f"FSR_SMTP_{key}", "")
        for key in ("HOST", "PORT", "SECURITY", "USER", "PASSWORD", "TOKEN")
    )
    host, port, security = host.strip(), port.strip(), security.strip().lower() or "starttls"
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
) -> Outcome:
    """Retries temporary failures. `record` hears "unconfirmed" before a handover, then "sent" or None."""
    outcome, waiting = Outcome(), list(recipients)
    for pause in (0, *RETRY_SECONDS):
        time.sleep(pause)
        try:
            connection = _connect(server)
            try:
                _attempt(connection, sender, waiting, message, outcome, record)
            finally:
                with suppress(OSError):
                    connection.quit()
                connection.close()
        except smtplib.SMTPResponseException as error:
            _refuse(list(waiting), error.smtp_code, error.smtp_error, waiting, outcome)
        except OSError as error:
            outcome.failed |= dict.fromkeys(
                waiting, f"The connection to {server.host}:{server.port} failed ({error})."
            )
        if not waiting:
            break
    return outcome


def _connect(server: Server) -> smtplib.SMTP:
    context = ssl.create_default_context()
    connection: smtplib.SMTP | None = None
    place = f"{server.host}:{server.port}"
    try:
        if server.security == "tls":
            connection = smtplib.SMTP_SSL(server.host, server.port, timeout=_TIMEOUT_SECONDS, context=context)
        else:
            connection = smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
        if server.security == "starttls":
            connection.starttls(context=context)
        connection.ehlo_or_helo_if_needed()
        if server.token:
            login = f"user={server.user}\x01auth=Bearer {server.token}\x01\x01"
            connection.auth("XOAUTH2", lambda challenge=None: login if challenge is None else "")
        elif server.password:
            connection.login(server.user, server.password)
        return connection
    except (OSError, UnicodeError) as error:
        if connection:
            connection.close()
        if isinstance(error, ssl.SSLCertVerificationError):
            fix = (
                "Check the server’s name, or point SSL_CERT_FILE at your institution’s certificate authority."
            )
            raise UserError(
                Problem(
                    place,
                    "",
                    f"The certificate is not trusted: {error.verify_message}. Nothing was sent.",
                    fix,
                )
            ) from None
        if isinstance(error, smtplib.SMTPAuthenticationError) and error.smtp_code >= 500:
            raise UserError(
                Problem(place, "", "The server refused the login.", "Check FSR_SMTP_USER and its secret.")
            ) from None
        if (
            isinstance(error, smtplib.SMTPNotSupportedError | UnicodeError)
            or getattr(error, "reason", "") == "WRONG_VERSION_NUMBER"
        ):
            raise UserError(
                Problem(
                    place,
                    "",
                    f"The server cannot be used as set ({error}).",
                    "Check FSR_SMTP_HOST, _PORT and _SECURITY.",
                )
            ) from None
        raise


def _attempt(
    connection: smtplib.SMTP,
    sender: str,
    waiting: list[str],
    message: bytes,
    outcome: Outcome,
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
        else:
            _refuse([recipient], code, reply, waiting, outcome)
    if not accepted:
        return
    record(accepted, "unconfirmed")
    settled = outcome.sent
    try:
        code, reply = connection.data(message)
    except smtplib.SMTPResponseException as error:
        code, reply = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    except OSError:
        code, settled = 250, outcome.unconfirmed
    if code != 250:
        record(accepted, None)
        _refuse(accepted, code, reply, waiting, outcome)
        return
    for recipient in accepted:
        waiting.remove(recipient)
        outcome.failed.pop(recipient, None)
    settled += accepted
    if settled is outcome.sent:
        record(accepted, "sent")


def _refuse(
    recipients: list[str], code: int, reply: bytes | str, waiting: list[str], outcome: Outcome
) -> None:
    text = " ".join((reply.decode("utf-8", "replace") if isinstance(reply, bytes) else reply).split())
    for recipient in recipients:
        outcome.failed[recipient] = f"The server refused it: {code} {text}."
        if code >= 500:
            waiting.remove(recipient)
