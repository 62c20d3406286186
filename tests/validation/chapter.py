"""The chapter's sentences on many made-up histories, and how often the overview names a vulnerability."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest

from reporter.chapter.facts.warnings import is_unusual
from reporter.commands.init import init
from reporter.indices.catalogue import defined
from tests.chapter.test_claims import audited
from tests.support import checked

HISTORIES = 150


def vulnerability_is_named(root, quarter):
    then = checked(root, str(quarter))
    readings, indices = then.readings(None), defined(then.data.definition)
    return any(is_unusual(readings[name]) for name in then.gauges if indices[name].verdict is None)


def main():
    with tempfile.TemporaryDirectory() as scratch, pytest.MonkeyPatch.context() as patch:
        audit = audited(Path(scratch, "made-up"), range(HISTORIES), patch)
        print(f"{audit.seen.total()} claims in {audit.seen['messages']} chapters; {len(audit.false)} false")
        print(*audit.false, sep="\n")
        init(root := Path(scratch, "example"), "united-states")
        named = [
            vulnerability_is_named(root, quarter) for quarter in pd.period_range("2002Q1", "2018Q4", freq="Q")
        ]
        print(f"The US example's overview names a vulnerability in {sum(named)} of {len(named)} quarters")


if __name__ == "__main__":
    main()
