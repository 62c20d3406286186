"""Small pieces of WordprocessingML. Children are given in the order that the schema demands."""

import re
from html import escape

from docx.oxml.ns import nsdecls

NAMESPACES = nsdecls("w", "r")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """XML has no way to write most control characters, so each becomes a space."""
    return _FORBIDDEN.sub(" ", text)


def tag(name: str, /, *children: str, **attributes: object) -> str:
    """An element in Word's namespace. `children` are XML, and an attribute that is None is left out."""
    given = "".join(
        f' w:{key}="{escape(str(value))}"' for key, value in attributes.items() if value is not None
    )
    inner = "".join(children)
    return f"<w:{name}{given}>{inner}</w:{name}>" if inner else f"<w:{name}{given}/>"


def setting(name: str, value: object) -> str:
    """A switch for True, nothing for False, None or no text, and otherwise an element with that value."""
    if value is None or value is False or value == "":
        return ""
    return f"<w:{name}/>" if value is True else tag(name, val=value)


def group(name: str, *children: str) -> str:
    """Nothing, if it would be empty."""
    inner = "".join(children)
    return f"<w:{name}>{inner}</w:{name}>" if inner else ""


def root(name: str, *children: str) -> str:
    return f"<w:{name} {NAMESPACES}>{''.join(children)}</w:{name}>"


def shading(fill: str) -> str:
    return tag("shd", val="clear", color="auto", fill=fill) if fill else ""


def sizes(points: float | None) -> str:
    return setting("sz", round(2 * points)) + setting("szCs", round(2 * points)) if points else ""


def twips(points: float) -> int:
    return round(20 * points)
