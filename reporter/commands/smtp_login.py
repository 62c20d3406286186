"""Opens a connection to a mail server and logs in, or says why that cannot be done."""

import base64
import smtplib
import ssl
from dataclasses import dataclass, field

from reporter.definition.basics import one_line
from reporter.errors import Problem, UserError

_TIMEOUT_SECONDS = 60
_LONGEST_COMMAND = 512
_OTHER_WAYS = "an internal relay, or open summary.eml in Outlook and send it from there (docs/mail.md)."
_REFUSALS = {
    "smtpclientauthentication is disabled": (
        f"The login is not at fault. Ask for SMTP AUTH to be allowed for this mailbox, use {_OTHER_WAYS}"
    ),
    "basic authentication": f"This server takes no passwords. Use FSR_SMTP_TOKEN or {_OTHER_WAYS}",
}
"""By words in Exchange Online's reply. It gives the same code, 5.7.139, for a wrong password."""

_CERTIFICATE_FIXES = {
    (2, 18, 19, 20, 21): "Point SSL_CERT_FILE at your institution’s certificate authority, in PEM format.",
    (9, 10): "Check this computer’s clock, or ask for the server’s certificate to be renewed.",
    (62, 64): "Set FSR_SMTP_HOST to the name on the server’s certificate.",
}
"""By OpenSSL's codes for an unknown issuer, the wrong dates and the wrong name."""


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    security: str
    user: str = ""
    password: str = field(default="", repr=False)
    token: str = field(default="", repr=False)

    def error(self, message: str, fix: str) -> UserError:
        return UserError(Problem(f"{self.host}:{self.port}", "", message, fix))


def connect(server: Server) -> smtplib.SMTP:
    """Raises `UserError` for what only the user can mend, and `OSError` for what may pass."""
    context = ssl.create_default_context()
    # Python 3.13 demands extensions that in-house authorities often omit. Chain and name are still checked.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    connection: smtplib.SMTP | None = None
    try:
        if server.security == "tls":
            connection = smtplib.SMTP_SSL(server.host, server.port, timeout=_TIMEOUT_SECONDS, context=context)
        else:
            connection = smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
        if server.security == "starttls":
            connection.starttls(context=context)
        connection.ehlo_or_helo_if_needed()
        if server.user:
            _log_in(connection, server)
        return connection
    except (OSError, UnicodeError, UserError) as error:
        if connection:
            connection.close()
        if isinstance(error, ssl.SSLCertVerificationError):
            fixes = (fix for codes, fix in _CERTIFICATE_FIXES.items() if error.verify_code in codes)
            raise server.error(
                f"The certificate is not trusted: {error.verify_message.rstrip('.')}. Nothing was sent.",
                next(fixes, "Show this to whoever runs the server: a certificate must be issued again."),
            ) from None
        if (
            isinstance(error, smtplib.SMTPNotSupportedError | UnicodeError)
            or getattr(error, "reason", "") == "WRONG_VERSION_NUMBER"
        ):
            raise server.error(
                f"The server cannot be used as set ({error}).", "Check FSR_SMTP_HOST, _PORT and _SECURITY."
            ) from None
        raise


def quoted(code: int, reply: bytes | str) -> str:
    """A server's reply, as the end of a sentence."""
    text = reply.decode("utf-8", "replace") if isinstance(reply, bytes) else reply
    return f"{code} {one_line(text)}".rstrip(". ") + "."


def policy_advice(reply: str) -> str:
    """What to do if a reply refuses this whole way of sending, and otherwise nothing."""
    return next((fix for words, fix in _REFUSALS.items() if words in reply.lower()), "")


def _log_in(connection: smtplib.SMTP, server: Server) -> None:
    """smtplib's own `login` loses a refusal if the server then hangs up."""
    answers = _answers(server)
    offered = connection.esmtp_features.get("auth", "").upper().split()
    if not (usable := [mechanism for mechanism in answers if mechanism in offered]):
        raise _no_common_login(server, offered)
    refusals = []
    for mechanism in usable:
        try:
            return _authenticate(connection, server, mechanism, answers[mechanism])
        except smtplib.SMTPAuthenticationError as error:
            # The server's words are shown, and some servers repeat what they were sent.
            refusals.append(
                smtplib.SMTPAuthenticationError(error.smtp_code, _hidden(server, error.smtp_error))
            )
        except OSError:
            if not refusals:
                raise
            break
    if refusals[0].smtp_code < 500:
        raise refusals[0]
    reply = quoted(refusals[0].smtp_code, refusals[0].smtp_error)
    secret = "that the token has not expired" if server.token else "FSR_SMTP_PASSWORD"
    raise server.error(
        f"The server refused the login: {reply}", policy_advice(reply) or f"Check FSR_SMTP_USER and {secret}."
    )


def _answers(server: Server) -> dict[str, list[str]]:
    """What each mechanism sends in turn, best first. CRAM-MD5 works its answer out from the challenge."""
    if server.token:
        return {"XOAUTH2": [f"user={server.user}\x01auth=Bearer {server.token}\x01\x01"]}
    return {
        "PLAIN": [f"\0{server.user}\0{server.password}"],
        "LOGIN": [server.user, server.password],
        "CRAM-MD5": [],
    }


def _authenticate(connection: smtplib.SMTP, server: Server, mechanism: str, answers: list[str]) -> None:
    """An answer that would overrun the AUTH line waits for the server's 334 (RFC 4954, section 4)."""
    if not answers:
        connection.user, connection.password = server.user, server.password
        connection.auth(mechanism, connection.auth_cram_md5)
        return
    fits, remaining = len(f"AUTH {mechanism} {_encoded(answers[0])}\r\n") <= _LONGEST_COMMAND, iter(answers)
    # A further challenge describes a failure, and is answered with an empty line.
    connection.auth(mechanism, lambda challenge=None: next(remaining, ""), initial_response_ok=fits)


def _no_common_login(server: Server, offered: list[str]) -> UserError:
    if not offered:
        return server.error("The server offers no login.", "Unset FSR_SMTP_USER and its secret.")
    names, secret = ", ".join(dict.fromkeys(map(one_line, offered))), "token" if server.token else "password"
    ways = {"FSR_SMTP_TOKEN": {"XOAUTH2"}, "FSR_SMTP_PASSWORD": {"PLAIN", "LOGIN", "CRAM-MD5"}}
    instead = "".join(f"{variable} or " for variable, mechanisms in ways.items() if mechanisms & set(offered))
    return server.error(
        f"The server offers only {names} for logging in, which fsr cannot use with a {secret}.",
        f"Use {instead}{_OTHER_WAYS}",
    )


def _hidden(server: Server, reply: bytes | str) -> str:
    text = reply.decode("utf-8", "replace") if isinstance(reply, bytes) else reply
    sent = [_encoded(answers[-1]) for answers in _answers(server).values() if answers]
    for secret in (*sent, server.token or server.password):
        text = text.replace(secret, "[hidden]")
    return text


def _encoded(answer: str) -> str:
    return base64.b64encode(answer.encode("ascii")).decode("ascii")
