"""The email for policymakers, as a message that any mail program can open."""

from collections.abc import Mapping
from email.message import EmailMessage
from email.policy import SMTP

from markupsafe import escape

from reporter.document.blocks import Document
from reporter.document.parts import Chapter
from reporter.document.safe_markdown import plain_text
from reporter.outputs.content_types import content_type
from reporter.outputs.headers import address, literal
from reporter.outputs.pages import context_of
from reporter.outputs.templates import Templates
from reporter.storage.cache import EMAIL_CHART
from reporter.toolkit.terms import term

_CHART_ID = "chart@fsr.invalid"


def summary_email(document: Document, templates: Templates, files: Mapping[str, bytes]) -> bytes:
    """`files` holds the chart, the Word file and, if it could be made, the PDF."""
    chapter, shared = document.chapter, context_of(document)
    pdf, figure = files.get("report.pdf"), chapter.email_figure()
    context = shared | {"figure": figure, "chart_id": _CHART_ID, "has_pdf": pdf is not None}
    context["elsewhere"] = document.elsewhere("report")
    message = EmailMessage(SMTP)
    message["Subject"] = subject(chapter, document.draft, bool(document.correction))
    address(message, chapter.email, chapter.email.to)
    message["X-Unsent"] = "1"
    messages = [plain_text(escape(each)) for each in shared["key_messages"]]
    text = templates.render("email.txt.j2", **context | {"key_messages": messages, "plain": plain_text})
    message.set_content(text.replace("\u00a0", " "), cte="quoted-printable")
    markup = document.linked(templates.render("email.html.j2", **context), lambda target: None)
    message.add_alternative(markup, subtype="html", cte="quoted-printable")
    if figure:
        html = list(message.iter_parts())[1]
        html.add_related(
            files[EMAIL_CHART],
            "image",
            "png",
            cid=f"<{_CHART_ID}>",
            filename="chart.png",
            disposition="inline",
        )
    stem = f"financial-stability-{chapter.quarter}{'-draft' if document.draft else ''}"
    word = files.get("report.docx") if chapter.email.attach_word else None
    for name, content in ((f"{stem}.pdf", pdf), (f"{stem}.docx", word)):
        if content is not None:
            message.add_attachment(content, *content_type(name).split("/"), filename=name)
    return message.as_bytes()


def subject(chapter: Chapter, draft: bool, corrected: bool) -> str:
    marks = {"draft": draft, "correction": corrected, "simulated": chapter.report.simulated}
    words = [f"[{term(f'marks.{mark}')}]" for mark, applies in marks.items() if applies]
    return literal(" ".join([*words, f"{chapter.report.country}, {chapter.quarter}: {chapter.subject}"]))
