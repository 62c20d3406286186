"""Keeps a value as text, whatever signs of Markdown or HTML it holds."""

import re

from markupsafe import Markup, escape

_MARKDOWN_SIGNS = re.compile(
    r"[\\`*{}\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|(?<!&)#"
    r"|^[-+=:]|(?<=^\d)\.(?= )|(?<=^\d\d)\.(?= )"
)


def as_markdown_text(value: object) -> Markup:
    if hasattr(value, "__html__"):
        return Markup(value)
    return Markup(_MARKDOWN_SIGNS.sub(lambda sign: f"&#{ord(sign.group())};", str(escape(value))))
