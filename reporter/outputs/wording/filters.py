"""The grammar that templates cannot do for themselves: capitals, articles, counts and lists."""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from markupsafe import Markup

from reporter.chapter import words
from reporter.chapter.words import in_words
from reporter.document.escaping import as_markdown_text
from reporter.outputs.wording.blocks import stripped
from reporter.toolkit.terms import term, terms

_QUALIFIER = re.compile(r"^([^,()]+), (?!.* (?:and|or) )([^()]+)$")
_ASIDE = re.compile(r" \(((?:[^() ]+ ){2,}[^()]+)\)")


def filters(ordinary: Collection[str]) -> dict[str, Callable[..., Any]]:
    """`ordinary` are the words that lose their capital inside a sentence."""
    formats = {name: getattr(words, name) for name in ("number", "signed", "per_cent", "chance", "p_value")}
    return formats | {
        "rounded": words.rounded,
        "inside": partial(inside, ordinary=ordinary),
        "noun": partial(noun, ordinary=ordinary),
        "opening": lambda text: words.opening(stripped(text)),
        "aside": lambda label: found[1] if (found := _ASIDE.search(label)) else "",
        "trim": stripped,
        "in_words": in_words,
        "counted": counted,
        "listing": listing,
        "plain": words.plain,
    }


def inside(label: str, ordinary: Collection[str]) -> str:
    """A label for the middle of a sentence. A word that is not known to be ordinary keeps its capital.

    What follows a comma goes in brackets: "Dollar index, nominal" becomes "dollar index (nominal)". An aside
    of three words or more in brackets is left to tables and charts.
    """
    label = _QUALIFIER.sub(r"\1 (\2)", _ASIDE.sub("", label))
    first, second, third = [*label.split(), "", "", ""][:3]
    following = third if second == term("units.of") else second
    part_of_a_name = following[:1].isupper() and (following[1:].islower() or len(following) == 1)
    word = re.split(r"[-’',:]", first)[0]
    known = word.lower() in ordinary or word.lower().removesuffix(term("grammar.plural_ending")) in ordinary
    return (
        label[:1].lower() + label[1:]
        if known and word[1:] == word[1:].lower() and not part_of_a_name
        else label
    )


def noun(label: str, ordinary: Collection[str]) -> str:
    """`inside`, with "the" before a label that needs it: "the interest spread", but "inflation"."""
    prepositions, the = "|".join(map(re.escape, terms("grammar.prepositions"))), term("grammar.article")
    name = re.split(f" (?:{prepositions}) |[,(]", label.lower())[0].split()
    owned = any(word.endswith(tuple(terms("grammar.possessive_endings"))) for word in name[:1])
    article = name and name[-1] in terms("grammar.take_an_article") and name[0] != the and not owned
    return f"{the} {inside(label, ordinary)}" if article else inside(label, ordinary)


def counted(n: int, one: str, many: str = "") -> str:
    """ "one bank", "three banks" or "no banks"."""
    return f"{in_words(n)} {one if n == 1 else many or one + term('grammar.plural_ending')}"


def listing(items: Any, joiner: str = "and", most: int | None = None) -> Markup:
    """ "a, b and c", with a count in place of any beyond `most`."""
    return Markup(words.listing((stripped(as_markdown_text(item)) for item in items), joiner, most))
