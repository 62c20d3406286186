"""Searches everything that a build writes for single banks' names, accounts and results."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from reporter.pipeline import build
from tests.banks.support import folder, panel
from tests.support import checked, message_of, pdf_pages, text_of

ALIASES = {
    f"{place} Trust": f"Lender {letter}"
    for place, letter in zip(["Oak", "Elm", "Ash", "Yew", "Fir"], "PQRST", strict=True)
}
NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?")
THEME = ("site/assets/javascripts/", "site/assets/stylesheets/")
PICTURES_AND_FONTS = {".png", ".woff2", ".woff", ".ttf", ".gz"}


def accounts():
    """Capital ratios are far apart and unusually high, so that no other figure prints like one by chance."""
    rng, assets = np.random.default_rng(3), np.array([731_000, 517_000, 389_000, 263_000, 197_000])
    shares = {
        "assets": 1,
        "risk_weighted_assets": 0.6,
        "capital": np.array([0.19, 0.26, 0.4, 0.47, 0.55]),
        "loans": 0.55,
        "bad_loans": 0.03,
        "profit": 0.003,
        "liquid_assets": 0.09,
        "deposits": 0.35,
        "bonds": 0.2,
        "net_fx_position": -0.05,
    }
    table = panel(24, pd.DataFrame({key: share * assets for key, share in shares.items()}, list(ALIASES)))
    return (table * rng.uniform(0.96, 1.04, table.shape)).round(2).assign(bond_duration=4.0)


def built(root, by_bank):
    names = "\n".join(f'"{name}" = "{alias}"' for name, alias in ALIASES.items())
    settings = f"by_bank = {str(by_bank).lower()}\nminimum_capital = 30\n[confidentiality.names]\n{names}"
    build(folder(root, accounts(), settings))
    files = [path for name in ("output", "site") for path in (root / name).rglob("*") if path.is_file()]
    named = {
        path.relative_to(root).as_posix(): path for path in files if path.suffix not in PICTURES_AND_FONTS
    }
    return {name: f"{name} {read(path)}" for name, path in named.items() if not name.startswith(THEME)}


def read(path):
    """All of a file's words and numbers, shown or not, but for the coordinates in a drawing."""
    if path.suffix == ".pdf":
        return " ".join(pdf_pages(path))
    if path.suffix == ".xlsx":
        sheets = openpyxl.load_workbook(path)
        return " ".join(
            str(cell) for sheet in sheets for row in [[sheet.title], *sheet.values] for cell in row
        )
    if path.suffix == ".docx":
        with zipfile.ZipFile(path) as parts:
            return " ".join(in_markup(parts.read(n).decode()) for n in parts.namelist() if n.endswith(".xml"))
    if path.suffix == ".eml":
        message = message_of(path.read_bytes())
        texts = [part.get_content() for part in message.walk() if part.get_content_maintype() == "text"]
        return " ".join([message["subject"], *map(in_markup, texts)])
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".csv":
        return text.replace(",", " ")
    return in_markup(text) if path.suffix in (".html", ".svg") else text.replace(",", ", ")


def in_markup(markup):
    unseen = re.findall(r'(?s)\b(?:alt|title|descr|aria-label|data-[\w-]+)="(.*?)"', markup)
    unseen += re.findall(r"(?s)<script[^>]*json[^>]*>(.*?)</script>", markup)
    return " ".join([text_of(markup), *(text_of(each).replace(",", ", ") for each in unseen)])


def found_in(text, values, fewest_digits):
    """The values that some number in the text is a rounding of, to at least so many significant digits."""
    values, found = np.abs(np.ravel(values)), set()
    for shown in {match.replace(",", "") for match in NUMBER.findall(text)}:
        if len(shown.replace(".", "").lstrip("0")) >= fewest_digits:
            places = min(len(shown.partition(".")[2]), 9)
            found |= set(values[np.abs(values - float(shown)) <= 0.51 * 10.0**-places])
    return found


def stress_results(root):
    return pd.concat({shock: each.banks for shock, each in checked(root).resilience.test.outcomes.items()})


@pytest.fixture(scope="module")
def private(tmp_path_factory):
    root = tmp_path_factory.mktemp("private")
    return root, built(root, by_bank=False)


def test_every_kind_of_output_is_searched(private):
    kinds = {name.rpartition(".")[2] for name in private[1]}
    assert kinds >= {"pdf", "html", "eml", "docx", "xlsx", "csv", "svg", "json"}


def test_without_by_bank_no_output_names_a_bank(private):
    assert [
        (file, name)
        for file, text in private[1].items()
        for name in [*ALIASES, *ALIASES.values()]
        if name in text
    ] == []


def test_without_by_bank_no_output_has_a_single_banks_figures(private):
    root, outputs = private
    ratios = [ratio.banks for ratio in checked(root).resilience.ratios.values()]
    secrets = [(stress_results(root), 3), (ratios, 6), (accounts().drop(columns="bond_duration"), 6)]
    leaks = {
        file: set().union(*(found_in(text, *each) for each in secrets)) for file, text in outputs.items()
    }
    assert {file: values for file, values in leaks.items() if values} == {}


def test_with_by_bank_the_results_appear_under_aliases_only(tmp_path):
    outputs, combined = built(tmp_path, by_bank=True), set(stress_results(tmp_path).loc["combined", "after"])
    assert [(file, name) for file, text in outputs.items() for name in ALIASES if name in text] == []
    listing = [
        file
        for file, text in outputs.items()
        if all(alias in text for alias in ALIASES.values()) and found_in(text, list(combined), 3) == combined
    ]
    assert {file.rpartition(".")[2] for file in listing} >= {"pdf", "html", "docx", "xlsx", "csv"}
