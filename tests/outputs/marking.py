"""Rewrites the words of templates and labels in Cyrillic letters, so that any English left is the code's."""

import re
import string

import tomlkit
from jinja2 import Environment

LETTERS = "абцдефгхижклмнопчрстувшщыз"
_MARKED = str.maketrans(string.ascii_letters, LETTERS + LETTERS.upper())
# What a template writes that is its format, and no word.
_FORMAT = re.compile(
    r"(?m)(<[^>]*>?|^[^<\n]*>(?<!^>)(?<! >)|&\w+;|:::.*|\[[\w-]*\]? *$|^[\w-]*\] *$|^ *link:.*"
    r"|^ *(?:title|unit|note|source|topic|grade|change|statement|text|subject|cut-off):)"
)
_TAKE_IDS = {
    "ref",
    "term",
    "selectattr",
    "rejectattr",
    "map",
    "groupby",
    "sum",
    "sort",
    "get",
    "listing",
    "across",
    "word",
}
_TAKE_IDS |= {
    "endswith",
    "startswith",
    "removesuffix",
    "partition",
    "unique",
    "select",
    "reject",
    "min",
    "max",
}


def marked(text):
    return text.translate(_MARKED)


def marked_template(source, ids):
    """`ids` are words that it uses as names. In a pair of one with itself, the second is a word."""
    tokens = list(Environment(keep_trailing_newline=True).lex(re.sub(r"(?<=\{%)-|-(?=%\})", "", source)))
    solid = [(place, text) for place, (_, kind, text) in enumerate(tokens) if kind != "whitespace"]
    out, within, line = [text for _, _, text in tokens], [], ""
    for order, (place, text) in enumerate(solid):
        kind, before, after = tokens[place][1], solid[order - 1][1], solid[min(order + 1, len(solid) - 1)][1]
        if kind == "operator" and text in "([{":
            within.append(before)
        elif kind == "operator" and text in ")]}":
            within.pop()
        elif kind == "data":
            pieces = _FORMAT.split(line + text)
            whole = "".join(each if count % 2 else marked(each) for count, each in enumerate(pieces))
            out[place], line = whole[len(line) :], (line + text).rpartition("\n")[2] + "0"
        elif kind == "string":
            compared = (
                {before, after} & {"==", "!=", "in"}
                or after == ":"
                or before in ("include", "import", "from")
            )
            passed = within and within[-1] in (*_TAKE_IDS, "in")
            passed = passed or (before == "(" and within[-1] in ("[", ",") and text.islower())
            is_format = line.startswith((":::", "link:")) or line.count("<") > line.count(">")
            is_id = text[1:-1] in ids and solid[order - 2][1] != text
            if not (compared or passed or is_format or is_id or re.search(r"/|j2|%\S|_", text)):
                out[place] = marked(text)
    return "".join(out)


def marked_toml(text, keys=None):
    """The text under these keys or, without any, all text but what is in braces."""

    def mark(table):
        for key, value in table.items():
            if isinstance(value, str) and (keys is None or key in keys):
                table[key] = re.sub(r"\{\w+\}|(.)", lambda it: marked(it[1]) if it[1] else it[0], value)
            for inner in value if isinstance(value, list) else [value]:
                if isinstance(inner, dict):
                    mark(inner)

    mark(document := tomlkit.parse(text))
    return document
