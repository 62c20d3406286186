"""Ways to change a report folder, run it, and read what came out."""

import email
import email.policy
import hashlib
import html
import io
import json
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from pypdf import PdfReader

from reporter.analysis import analyse, check
from reporter.chapter.compose import compose
from reporter.errors import UserError
from reporter.folder import Folder
from reporter.outputs.templates import Templates
from reporter.outputs.wording.chapter import word_chapter
from reporter.outputs.written import Written

GRADE_NAMES = {1: "Below normal", 2: "Low", 3: "Moderate", 4: "High", 5: "Significant"}
FSR = [sys.executable, "-m", "reporter"]


def fsr(*arguments, **options):
    return subprocess.run([*FSR, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)


def html_as_pdf(files, volume="report"):
    return Written(files[f"{volume}.html"], [])


def blank_chart(*_):
    return b'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"/>'


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    write(path, text.replace(old, new))


def define(root, text):
    path = root / "data/report.toml"
    write(path, f"{path.read_text(encoding='utf-8')}\n{text}\n")


def set_values(path, column, values):
    """Changes cells of a CSV file, by period."""
    table = pd.read_csv(path, dtype=str, index_col=0)
    for period, value in values.items():
        table.loc[period, column] = None if value is None else str(value)
    table.to_csv(path)


def cut_files(root, last, first="1900Q1"):
    """Keeps the rows of every CSV file from one quarter to another."""
    for path in (root / "data").glob("*.csv"):
        header, *rows = path.read_text(encoding="utf-8").splitlines()
        quarters = (str(pd.Period(row.partition(",")[0]).asfreq("Q")) for row in rows)
        kept = [row for row, quarter in zip(rows, quarters, strict=True) if first <= quarter <= last]
        write(path, "\n".join([header, *kept, ""]))


def checked(root, quarter=None):
    return check(Folder(root).materials(), quarter)


def chapter_of(root, quarter=None, previous=None):
    return worded(analyse(checked(root, quarter), previous), root)


def worded(analysis, root=Path("no-folder")):
    stored = compose(analysis).contents.model_dump_json().encode("utf-8")
    return word_chapter(stored, Templates(root / "templates"))


def words_of(chapter, *sections):
    """Every sentence, title and cell of these sections, or of the tiles, the messages and all of them."""
    found = [] if sections else [*(f"{t.statement} {t.text}" for t in chapter.tiles), *chapter.messages]
    for section in (each for each in chapter.sections if not sections or each.id in sections):
        found += [section.title, *section.lead]
        for part in section.parts:
            found += [part.title, *part.text, *part.points, *part.about]
            for item in part.exhibits:
                found += [item.title, item.unit, item.note]
                for row in getattr(item, "rows", []):
                    found.append(" | ".join(getattr(cell, "text", cell) for cell in row))
    return "\n".join(text for text in found if text)


def refusal(action, *arguments, **options):
    with pytest.raises(UserError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def output(root):
    return max(path for path in (root / "output").iterdir() if not path.name.startswith("."))


def results(folder):
    def refuse(constant):
        raise ValueError(f"{constant} is not strict JSON")

    return json.loads((folder / "results.json").read_bytes(), parse_constant=refuse)


def grades(folder):
    return {row["id"]: row for row in results(folder)["grades"]}


def table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv", index_col="period")


def pdf_pages(path):
    return _pages_of(path.getvalue() if isinstance(path, io.BytesIO) else path.read_bytes())


@cache
def _pages_of(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(folder):
    return " ".join(pdf_pages(folder / "report.pdf"))


def text_of(markup):
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", markup, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def page_text(path):
    return text_of(path.read_text(encoding="utf-8"))


def printed_text(folder):
    """Of the report, and of its technical annex if that is apart."""
    return " ".join(map(page_text, sorted(folder.glob("*.html"), reverse=True)))


def message_of(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def fingerprint(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }


def months(values, start="2000-01"):
    index = pd.period_range(start, periods=len(next(iter(values.values()))), freq="M")
    return pd.DataFrame(values, index, dtype=float)


def quarters(values, start="2000Q1"):
    index = pd.period_range(start, periods=len(next(iter(values.values()))), freq="Q")
    return pd.DataFrame(values, index, dtype=float)
