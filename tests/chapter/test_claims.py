"""No sentence's direction, record or comparison contradicts the numbers, whatever the history."""

import re

import pytest

from tests.chapter.claims import Audit
from tests.chapter.histories import cases
from tests.support import words_of

BODY = ("overview", "dashboard", "market-stress", "banking", "resilience", "early-warning")


def overview_of(chapter):
    tiles = (f"{tile.topic} {tile.title} {tile.statement} {tile.text}" for tile in chapter.tiles)
    return "\n".join([*tiles, *chapter.key_messages, words_of(chapter, "overview")])


def audited(root, seeds, monkeypatch):
    audit = Audit()
    for name, chapter, analysis, series in cases(root, seeds, monkeypatch):
        overview = overview_of(chapter)
        audit.read(f"{overview}\n{words_of(chapter, *BODY)}", analysis, series)
        audit.claim("messages", 3 <= len(chapter.key_messages) <= 5, name)
        audit.claim("acronyms", set(re.findall(r"\b[A-Z]{2,}\b", overview)) <= {"GDP"}, overview)
    return audit


def test_no_sentence_contradicts_the_numbers(tmp_path, monkeypatch):
    audit = audited(tmp_path, range(8), monkeypatch)
    assert audit.false == []
    assert len(audit.seen) >= 20 and audit.seen["direction"] > 300 and audit.seen["record"] > 50


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("rose|jumped|edged up", "fell"),
        ("the lowest", "the highest"),
        (r"from (\d)", r"from 1\1"),
        (r"minimum if (\d)", r"minimum if 1\1"),
        ("^Market stress$", "The strain came mainly from a rise in the share index."),
    ],
)
def test_the_audit_notices_a_false_sentence(tmp_path, monkeypatch, true, false):
    _, chapter, analysis, series = next(cases(tmp_path, [1], monkeypatch))
    audit = Audit()
    audit.read(re.sub(true, false, words_of(chapter, *BODY), flags=re.M), analysis, series)
    assert audit.false
