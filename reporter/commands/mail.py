"""Decides who gets which email, sends it, and keeps a log so that nobody gets it twice."""

import email
import hashlib
import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, make_msgid
from pathlib import Path
from typing import Any

from reporter.commands.smtp import Delivery, deliver, server_from
from reporter.definition.basics import ADDRESS_PATTERN, one_line
from reporter.definition.report import DEFINITION_FILE, EmailSettings
from reporter.errors import Problem, UserError
from reporter.folder import Folder
from reporter.outputs.headers import address
from reporter.pipeline import Progress, build, latest_quarter, parse_quarter, silent
from reporter.storage.archive import editions
from reporter.storage.disk import disk_errors, working_in, write_whole
from reporter.toolkit.workers import Workers


@dataclass(frozen=True)
class Mailing:
    """`recipients` are to get it, and `skipped` have had it. `outcome` is None unless it was sent."""

    message: EmailMessage
    file: Path
    recipients: list[str]
    skipped: list[str]
    outcome: Delivery | None


def mail(
    root: Path | str,
    quarter: str | None = None,
    to: Sequence[str] = (),
    send: bool = False,
    again: bool = False,
    draft: bool = False,
    workers: int = 1,
    progress: Progress = silent,
) -> Mailing:
    """The published edition's email or, for an unpublished quarter or with `draft`, a fresh draft's."""
    folder, quarter = Folder(Path(root)), parse_quarter(quarter)
    settings = folder.materials().definition.email
    everyone = _recipients(settings, to, send)
    server = server_from(os.environ) if send else None
    file, chosen, identity = _edition_or_draft(folder, quarter, draft, workers, progress)
    with working_in(folder, progress):
        message: EmailMessage = email.message_from_bytes(file.read_bytes(), policy=SMTP)
        log = _Log(folder.sent / f"{chosen}.json", identity)
        skipped = [] if again else [recipient for recipient in everyone if log.has(recipient)]
        recipients = [recipient for recipient in everyone if recipient not in skipped]
        address(message, settings, recipients)
        outcome = None
        if server and settings.sender and recipients:
            progress("Sending")
            del message["X-Unsent"]
            message["Date"] = formatdate(localtime=True)
            message["Message-ID"] = make_msgid(domain=settings.sender.partition("@")[2])
            outcome = deliver(server, settings.sender, recipients, message.as_bytes(), log.record)
    return Mailing(message, file, recipients, skipped, outcome)


def undelivered(outcome: Delivery) -> list[Problem]:
    unsure = "The connection dropped as the message was handed over, so it may or may not have arrived."
    return [
        *(
            Problem(who, "", why, "Run the command again: those who got it are skipped.")
            for who, why in outcome.failed.items()
        ),
        *(
            Problem(who, "", unsure, "If it did not, send with --to and --again.")
            for who in outcome.unconfirmed
        ),
    ]


def _recipients(settings: EmailSettings, to: Sequence[str], send: bool) -> list[str]:
    chosen = [each.strip() for text in to for each in re.split("[,;]", text)] or settings.to
    where = ("--to", "") if to else (DEFINITION_FILE, "email.to")
    allowed, problems = [domain.lstrip("@").lower() for domain in settings.allowed_domains], []
    for recipient in chosen:
        if not re.fullmatch(ADDRESS_PATTERN, recipient):
            problems.append(
                Problem(
                    *where,
                    f'"{one_line(recipient)}" is not an email address.',
                    "Write it like name@bank.example.",
                )
            )
        elif allowed and recipient.partition("@")[2].lower() not in allowed:
            problems.append(
                Problem(
                    *where,
                    f"{recipient} is outside the allowed domains.",
                    "Remove it, or add its domain to email.allowed_domains.",
                )
            )
    if send and not chosen:
        problems.append(Problem(*where, "There is nobody to send to.", "List the addresses, or give --to."))
    if send and not settings.sender:
        problems.append(
            Problem(DEFINITION_FILE, "email.sender", "There is no sender.", "Add the address to send from.")
        )
    if problems:
        raise UserError(*problems)
    return list({recipient.lower(): recipient for recipient in chosen}.values())


def _edition_or_draft(
    folder: Folder, quarter: str | None, draft: bool, workers: int, progress: Progress
) -> tuple[Path, str, str]:
    """The message's file, its quarter, and the name under which the log knows it."""
    with working_in(folder, progress), Workers(workers) as pool:
        published, chosen = editions(folder.editions), quarter
        if chosen is None and published and not draft:
            chosen = max(latest_quarter(folder, pool, progress), *published)
        if not draft and (edition := published.get(chosen or "")):
            return edition.checked("summary.eml"), edition.quarter, f"edition {edition.manifest.version}"
    built = build(folder.root, quarter, workers, progress)
    content = b"".join((built.output / name).read_bytes() for name in ("report.html", "results.json"))
    return (
        built.output / "summary.eml",
        built.chapter.quarter,
        f"draft {hashlib.sha256(content).hexdigest()[:12]}",
    )


class _Log:
    """Who has had each version of a quarter's report, in `data/sent/<quarter>.json`."""

    def __init__(self, path: Path, identity: str) -> None:
        self.path = path
        try:
            self.content: Any = (
                json.loads(path.read_bytes()) if path.exists() else {"format_version": 1, "messages": {}}
            )
            self.entries = self.content["messages"].setdefault(identity, {})
            self.before = dict(self.entries)
        except (ValueError, LookupError, TypeError, AttributeError):
            fix = "Restore it, or delete it, after which everyone counts as not yet sent to."
            raise UserError(
                Problem(f"data/sent/{path.name}", "", "The log of sent emails is damaged.", fix)
            ) from None

    def has(self, recipient: str) -> bool:
        return recipient.lower() in self.entries

    def record(self, recipients: list[str], status: str | None) -> None:
        """None takes back an attempt that the server refused."""
        for recipient in map(str.lower, recipients):
            if status:
                self.entries[recipient] = {
                    "status": status,
                    "time": datetime.now(UTC).isoformat(timespec="seconds"),
                }
            elif recipient in self.before:
                self.entries[recipient] = self.before[recipient]
            else:
                del self.entries[recipient]
        with disk_errors():
            write_whole(self.path, json.dumps(self.content, indent=1).encode("utf-8"))
