from tests.small_report import MONTHS
from tests.support import chapter_of, define, words_of


def test_one_episode_gives_hits_and_no_auroc(tiny):
    define(tiny, f'[[episodes]]\nlabel = "Run"\nstart = "{MONTHS[80]}"\nend = "{MONTHS[85]}"')
    chapter = chapter_of(tiny)
    text = words_of(chapter, "track-record")
    assert "With no more than one episode behind any score, the evidence is thin" in text
    assert "AUROC" not in text and "Episodes caught" in chapter.exhibits()["signal_quality"].header
