"""Sends through a real SMTP server that each test starts on loopback."""

import base64
import os
import shutil
import socket
import ssl
from contextlib import ExitStack
from datetime import datetime

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from reporter.commands import smtp
from reporter.commands.mail import mail, undelivered
from reporter.commands.publish import publish
from tests import small_report
from tests.support import edit, fsr, message_of, refusal

EVERYONE = ["governor@bank.example", "deputy@bank.example"]
LONG_TOKEN = "t0ken" * 500
pytestmark = [
    pytest.mark.usefixtures("no_replay"),
    pytest.mark.filterwarnings("ignore:Requiring AUTH while not requiring TLS", "ignore:Session.login_data"),
]


class Mailbox:
    """`script` holds replies to give first, by command or by recipient. "drop" cuts the connection."""

    def __init__(self, **script):
        self.received, self.script, self.logins = [], script, []

    def scripted(self, server, key):
        reply = self.script[key].pop(0) if self.script.get(key) else None
        if reply == "drop":
            server.transport.abort()
        elif reply and reply.startswith("421"):
            server.loop.call_soon(server.transport.close)
        return reply

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not (reply := self.scripted(server, address.partition("@")[0])):
            envelope.rcpt_tos.append(address)
        return reply or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if not (reply := self.scripted(server, "data")):
            self.received.append(envelope)
        return reply or "250 OK"

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        session.host_name = hostname
        if self.script.get("before_data"):
            server._smtp_methods["DATA"] = lambda _: self.before_data(server)
        if (offers := self.script.get("offers")) is None:
            return responses
        others = [line for line in responses if "AUTH" not in line]
        return [*others[:-1], *[f"250-AUTH {offers}"] * bool(offers), others[-1]]

    async def before_data(self, server):
        await server.push(self.scripted(server, "before_data"))

    async def auth_XOAUTH2(self, server, arguments):
        """Like any SMTP server, it refuses a command of more than 512 bytes."""
        server._reader._limit = 12288
        given = base64.b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        self.logins.append(given)
        if given in [f"user=fsr\x01auth=Bearer {token}\x01\x01".encode() for token in ("t0ken", LONG_TOKEN)]:
            return AuthResult(success=True)
        self.logins.append(await server.challenge_auth('{"status": "401"}'))
        return AuthResult(success=False, handled=False)

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins.append(login)
        if reply := self.scripted(server, "login_replies"):
            return AuthResult(success=False, handled=False, message=reply)
        return AuthResult(success=tuple(login) == (b"fsr", b"pa55"), handled=False)

    @property
    def recipients(self):
        return [address for envelope in self.received for address in envelope.rcpt_tos]


@pytest.fixture
def report(once, tmp_path):
    source = once("published", lambda root: publish(small_report.make(root, only=["jfsi"])))
    return shutil.copytree(source, tmp_path / "report")


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setattr(smtp, "RETRY_SECONDS", (0.01, 0.01))
    for key in ("HOST", "PORT", "SECURITY", "USER", "PASSWORD", "TOKEN"):
        monkeypatch.delenv(f"FSR_SMTP_{key}", raising=False)

    def start(
        security="none",
        login=None,
        name="127.0.0.1",
        trusted=True,
        offers_tls=True,
        authority=None,
        expires=None,
        **script,
    ):
        authority, context, box = (
            authority or trustme.CA(),
            ssl.create_default_context(ssl.Purpose.CLIENT_AUTH),
            Mailbox(**script),
        )
        authority.issue_cert(name, not_after=expires).configure_cert(context)
        (authority if trusted else trustme.CA()).cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        options = {"tls": {"ssl_context": context}, "starttls": {"tls_context": context}, "none": {}}[
            security if offers_tls else "none"
        ]
        controller = Controller(
            box,
            "127.0.0.1",
            port,
            authenticator=box.authenticate,
            auth_required=bool(login),
            auth_require_tls=False,
            **options,
        )
        controller.start()
        stack.callback(controller.stop)
        for key, value in {
            "HOST": "127.0.0.1",
            "PORT": str(port),
            "SECURITY": security,
            **(login or {}),
        }.items():
            monkeypatch.setenv(f"FSR_SMTP_{key}", value)
        return box

    with ExitStack() as stack:
        yield start


PASSWORD, TOKEN = {"USER": "fsr", "PASSWORD": "pa55"}, {"USER": "fsr", "TOKEN": "t0ken"}


@pytest.mark.parametrize(
    ("security", "login"),
    [("none", None), ("starttls", None), ("starttls", PASSWORD), ("tls", PASSWORD), ("starttls", TOKEN)],
)
def test_the_edition_arrives(report, server, security, login):
    box = server(security, login)
    assert mail(report, send=True).outcome.sent == EVERYONE == box.recipients
    message = message_of(box.received[0].content)
    assert message["Subject"].startswith("Testland, 2020Q4: Financial stress is")
    assert message["Date"] and message["Message-ID"] and not message["X-Unsent"]
    assert [part.get_content_type() for part in message.walk() if not part.is_multipart()] == [
        "text/plain",
        "text/html",
        "image/png",
        "application/pdf",
    ]
    assert all(
        "https://intranet.example/fsr/" in message.get_body((kind,)).get_content()
        for kind in ("plain", "html")
    )
    assert (
        next(message.iter_attachments()).get_content()
        == (report / "data/editions/2020Q4/report.pdf").read_bytes()
    )


def test_nothing_goes_without_send_and_nobody_gets_it_twice(report, server):
    box = server()
    run = fsr("email", report)
    assert "governor@bank.example" in run.stdout and "Nothing was sent" in run.stdout and not box.received
    mail(report, to=["Governor@bank.example"], send=True)
    assert mail(report, send=True).skipped == EVERYONE[:1]
    assert mail(report, send=True).outcome is None
    mail(report, to=EVERYONE[1:], send=True, again=True)
    assert box.recipients == ["Governor@bank.example", EVERYONE[1], EVERYONE[1]]


def test_a_draft_says_so_and_does_not_stand_in_for_the_edition(report, server):
    box = server()
    mail(report, send=True, draft=True)
    mail(report, send=True)
    assert [message_of(each.content)["Subject"].startswith("[DRAFT]") for each in box.received] == [
        True,
        False,
    ]


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize(
    ("fault", "hint"),
    [
        ({"trusted": False}, "SSL_CERT_FILE"),
        ({"name": "other.example"}, "FSR_SMTP_HOST"),
        ({"expires": datetime(2001, 1, 1)}, "renewed"),
    ],
)
def test_a_bad_certificate_stops_everything(report, server, security, fault, hint):
    box = server(security, PASSWORD, **fault)
    found = refusal(mail, report, send=True)
    assert "certificate is not trusted" in found and hint in found
    assert not box.received and not box.logins


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"security": "none"}, "never sent unencrypted"),
        ({"security": "starttls", "offers_tls": False}, "cannot be used as set"),
    ],
)
def test_a_secret_never_crosses_an_open_line(report, server, options, message):
    box = server(login=PASSWORD, **options)
    assert message in refusal(mail, report, send=True)
    assert not box.logins


def test_a_wrong_password_is_reported_and_not_shown(report, server):
    server("starttls", {"USER": "fsr", "PASSWORD": "wr0ng"})
    found = refusal(mail, report, send=True)
    assert "refused the login" in found and "wr0ng" not in found


def test_a_refused_recipient_is_reported_and_the_rest_get_it(report, server):
    box = server(deputy=["550 No such user"])
    run = fsr("email", report, "--send")
    assert (
        run.returncode == 2 and "deputy@bank.example: The server refused it: 550 No such user" in run.stderr
    )
    assert mail(report, send=True).outcome.sent == EVERYONE[1:]
    assert box.recipients == EVERYONE


@pytest.mark.parametrize(
    "script", [{"deputy": ["451 Busy"]}, {"deputy": ["drop"]}, {"data": ["452 Full", "452 Full"]}]
)
def test_temporary_failures_and_a_dropped_connection_are_retried(report, server, script):
    box = server(**script)
    assert undelivered(mail(report, send=True).outcome) == []
    assert box.recipients == EVERYONE


def test_a_drop_during_the_handover_is_not_risked_twice(report, server):
    box = server(data=["drop"])
    assert "may or may not have arrived" in str(undelivered(mail(report, send=True).outcome))
    assert mail(report, send=True).skipped == EVERYONE and not box.received


def test_retries_end(report, server):
    server(data=["451 Busy"] * 9)
    assert list(mail(report, send=True).outcome.failed) == EVERYONE
    assert mail(report).skipped == []


def test_addresses_and_settings_are_checked_first(report, server, monkeypatch):
    box = server()
    edit(report / "data/report.toml", "[email]", '[email]\nallowed_domains = ["bank.example"]')
    assert "outside the allowed domains" in refusal(
        mail, report, to=[EVERYONE[0], "a@notbank.example"], send=True
    )
    assert "not an email address" in refusal(
        mail, report, to=["a@bank.example\nBcc: b@else.example"], send=True
    )
    monkeypatch.delenv("FSR_SMTP_HOST")
    assert "No mail server is set" in refusal(mail, report, send=True)
    assert not box.received


@pytest.mark.parametrize("script", [{"before_data": ["drop"]}, {"deputy": ["421 Closing"]}])
def test_whoever_was_handed_nothing_is_not_logged_and_gets_it_on_a_rerun(report, server, script):
    box = server(**{key: replies * 4 for key, replies in script.items()})
    outcome = mail(report, send=True).outcome
    assert sorted(outcome.failed) == sorted(EVERYONE) and not outcome.unconfirmed
    assert mail(report, send=True).outcome.sent == EVERYONE == box.recipients


def test_lines_that_start_with_a_dot_arrive_as_they_are(server):
    box, message = server(), b"Subject: Dots\r\n\r\n.\r\n..5\r\nEnd.\r\n"
    smtp.deliver(smtp.server_from(os.environ), EVERYONE[0], EVERYONE, message, lambda *_: None)
    assert [envelope.content for envelope in box.received] == [message]


@pytest.mark.parametrize(
    ("replies", "advice"),
    [
        (["535 5.7.139 Authentication unsuccessful, basic authentication is disabled.", "drop"], "TOKEN"),
        (["550 5.7.30 Basic authentication is not supported for Client Submission."] * 2, "TOKEN"),
        (["535 5.7.139 SmtpClientAuthentication is disabled for the Tenant."] * 2, "SMTP AUTH"),
        (["535 5.7.139 The user credentials were incorrect."] * 2, "PASSWORD"),
    ],
)
def test_a_refused_login_shows_the_servers_reply_and_fitting_advice(report, server, replies, advice):
    server("starttls", PASSWORD, login_replies=list(replies))
    found = refusal(mail, report, send=True)
    assert replies[0] in found and advice in found and ("PASSWORD" in found) == (advice == "PASSWORD")


def test_a_secret_that_the_server_repeats_is_not_shown(report, server):
    server("starttls", PASSWORD, login_replies=["535 Not pa55, nor AGZzcgBwYTU1"] * 2)
    assert "535 Not [hidden], nor [hidden]." in refusal(mail, report, send=True)


@pytest.mark.parametrize(
    ("login", "offers"), [({**TOKEN, "TOKEN": LONG_TOKEN}, "XOAUTH2"), (PASSWORD, "NTLM LOGIN")]
)
def test_a_login_that_takes_several_turns(report, server, login, offers):
    box = server("starttls", login, offers=offers)
    assert mail(report, send=True).outcome.sent == EVERYONE == box.recipients


def test_a_refused_token_is_sent_once(report, server):
    box = server("starttls", {**TOKEN, "TOKEN": "0ld" * 500})
    assert "has not expired" in refusal(mail, report, send=True)
    assert box.logins[1:] == [b""]


@pytest.mark.parametrize(
    ("login", "offers", "words"),
    [
        (
            PASSWORD,
            "NTLM",
            "offers only NTLM for logging in, which fsr cannot use with a password. Use an internal",
        ),
        (PASSWORD, "XOAUTH2", "Use FSR_SMTP_TOKEN"),
        (TOKEN, "GSSAPI LOGIN", "Use FSR_SMTP_PASSWORD"),
        (PASSWORD, "", "offers no login"),
    ],
)
def test_a_server_with_no_login_in_common_says_what_it_offers(report, server, login, offers, words):
    box = server("starttls", login, offers=offers)
    assert words in refusal(mail, report, send=True) and not box.logins


def in_house_authority():
    """It has no key usage, and its constraints are not marked critical."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Bank")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, datetime(2000, 1, 1), datetime(2999, 1, 1))
        .add_extension(x509.BasicConstraints(ca=True, path_length=None), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return trustme.CA.from_pem(certificate.public_bytes(pem), secret)


def test_an_in_house_authority_is_trusted_under_the_defaults_of_python_3_13(report, server, monkeypatch):
    box, default = server("starttls", authority=in_house_authority()), ssl.create_default_context

    def strict():
        context = default()
        context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    assert mail(report, send=True).outcome.sent == EVERYONE == box.recipients


def test_a_long_senders_name_arrives_whole(report, server):
    box, name = server(), "Financial Stability Department, Research and Statistics Division, Bank of Testland"
    edit(report / "data/report.toml", "[email]", f'[email]\nsender_name = "{name}"')
    mail(report, send=True)
    assert [each.display_name for each in message_of(box.received[0].content)["From"].addresses] == [name]
