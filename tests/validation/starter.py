"""The starter's stress verdict with and without share prices: python -m tests.validation.starter"""

import tempfile
from contextlib import suppress
from pathlib import Path

import pandas as pd

from reporter.examples.starter.countries import Country
from reporter.examples.starter.search import Unfit, candidates, judged
from reporter.examples.starter.writing import starter_files
from reporter.inputs.fetched.services import Download
from reporter.storage.disk import write_files
from tests.shared import SHARED_DATA
from tests.support import checked

QUARTERS = ("2008Q4", "2020Q1", "2005Q4", "2017Q3")
NEWEST = pd.Period("2025-03")


def grades(economy, tables):
    """Each quarter's grade on the data up to it. None for an economy whose share prices have stopped."""
    found = {}
    for name, table in tables.items():
        with suppress(Unfit):
            download = Download("worldbank:X/Y/M", "", table[economy].dropna().to_dict())
            found[name] = judged(candidates()[name], download, NEWEST)
    if "shares" in tables and "shares" not in found:
        return None
    with tempfile.TemporaryDirectory() as scratch:
        write_files(Path(scratch), starter_files(Country(economy, "", ""), found))
        verdicts = {quarter: checked(Path(scratch), quarter).verdicts.get("stress") for quarter in QUARTERS}
    return {quarter: verdict.gauge.grades.iloc[-1] for quarter, verdict in verdicts.items() if verdict}


def main():
    names = ("shares", "reer", "usd", "reserves")
    tables = {name: pd.read_csv(SHARED_DATA / f"economies/{name}.csv", index_col=0) for name in names}
    whole = {economy: row for economy in tables["shares"] if (row := grades(economy, tables))}
    del tables["shares"]
    thin = {economy: grades(economy, tables) for economy in whole}
    print(f"| Economies at grade 4 or 5 | {' | '.join(QUARTERS)} |\n|{'---|' * (len(QUARTERS) + 1)}")
    for title, rows in (("With share prices", whole), ("Without", thin)):
        table = pd.DataFrame(rows).T
        cells = [f"{(table[quarter] >= 4).sum()} of {table[quarter].count()}" for quarter in QUARTERS]
        print(f"| {title} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
