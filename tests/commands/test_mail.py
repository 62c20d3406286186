"""Sends through a real SMTP server that each test starts on loopback."""

import base64
import shutil
import socket
import ssl
from contextlib import ExitStack

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from reporter.commands import smtp
from reporter.commands.mail import mail, undelivered
from reporter.commands.publish import publish
from tests import small_report
from tests.support import edit, fsr, message_of, refusal

EVERYONE = ["governor@bank.example", "deputy@bank.example"]
pytestmark = pytest.mark.filterwarnings(
    "ignore:Requiring AUTH while not requiring TLS", "ignore:Session.login_data"
)


class Mailbox:
    """`script` holds replies to give first, by command or by recipient. "drop" cuts the connection."""

    def __init__(self, **script):
        self.received, self.script, self.logins = [], script, []

    def scripted(self, server, key):
        reply = self.script[key].pop(0) if self.script.get(key) else None
        if reply == "drop":
            server.transport.abort()
        return reply

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not (reply := self.scripted(server, address.partition("@")[0])):
            envelope.rcpt_tos.append(address)
        return reply or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if not (reply := self.scripted(server, "data")):
            self.received.append(envelope)
        return reply or "250 OK"

    async def auth_XOAUTH2(self, server, arguments):
        return AuthResult(
            success=base64.b64decode(arguments[1]) == b"user=fsr\x01auth=Bearer t0ken\x01\x01", handled=False
        )

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins.append(login)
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

    def start(security="none", login=None, name="127.0.0.1", trusted=True, offers_tls=True, **script):
        authority, context, box = (
            trustme.CA(),
            ssl.create_default_context(ssl.Purpose.CLIENT_AUTH),
            Mailbox(**script),
        )
        authority.issue_cert(name).configure_cert(context)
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
@pytest.mark.parametrize("fault", [{"trusted": False}, {"name": "other.example"}])
def test_a_bad_certificate_stops_everything(report, server, security, fault):
    box = server(security, PASSWORD, **fault)
    assert "certificate is not trusted" in refusal(mail, report, send=True)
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
