"""`fsr email`."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.options import Directory, Jobs, Quarter, worker_count
from reporter.cli.terminal import progress, say
from reporter.errors import UserError


def email(
    folder: Directory = Path(),
    quarter: Quarter = None,
    to: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="In place of the definition's list. Can be repeated."),
    ] = None,
    send: Annotated[bool, typer.Option("--send", help="Really send it.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Send even to those who have had it.")] = False,
    draft: Annotated[
        bool, typer.Option("--draft", help="Use the draft, though the quarter is published.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Show who would get what. Sends only with --send."""
    from reporter.commands.mail import mail, undelivered

    with progress() as step:
        mailing = mail(folder, quarter, to or (), send, again, draft, worker_count(jobs), step)
    say(f"Subject: {mailing.message['Subject']}")
    say(f"From:    {mailing.message['From'] or 'not set (email.sender)'}")
    say(f"To:      {', '.join(mailing.recipients) or 'nobody'}")
    say(f"Message: {mailing.file}")
    if mailing.skipped:
        say(f"Already sent to {', '.join(mailing.skipped)}. Add --again to send it once more.")
    if mailing.outcome is None:
        say("Nothing was sent." + ("" if send else " Add --send to send it."))
        return
    say(f"Sent to {', '.join(mailing.outcome.sent) or 'nobody'}.")
    if problems := undelivered(mailing.outcome):
        raise UserError(*problems)
