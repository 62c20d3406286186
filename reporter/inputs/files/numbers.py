"""Reads cells as numbers: separators, signs, percent signs, revision marks and the marks for no value."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from reporter.inputs.files.grid import UNSAVED_FORMULA, Cell, quoted, text_of

NO_VALUE = frozenset(
    {"", ".", "..", "...", "....", "…", ":", "-", "--", "---", "–", "—", "−", "na", "n/a", "n.a.", "n.a"}
    | {"nd", "n.d.", "n/d", "nil", "null", "nan", "none", "<na>", "#n/a n/a", "missing", "not available"}
    | {"n/e", "n.e.", "n/r", "n.r.", "n.c.", "n.p.", "n.y.a.", "n.v.", "k.a.", "s/d", "s.d.", "s.o."}
    | {"[x]", "[z]", "[c]", "[u]", "[w]", "(na)", "not applicable"}
)
REVISION_MARK = r"(?:\s*(?:[*†‡]+|[⁰¹²³⁴⁵⁶⁷⁸⁹ʳᵖᵉ]+|[(\[][rpef][)\]]|[rpe]/?|f)|\s+\d/)"
FOOTNOTE = r"(?:\[(?:note )?[0-9]{1,2}\]|\((?:note )?[0-9]\))"
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥])"
_NUMBER = re.compile(
    rf"'?(?P<before>[-+(]?) ?{_CURRENCY}? ?(?P<inner>[-(]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*?[0-9])??\.?)(?P<power>e[-+]?[0-9]{1,3})?"
    rf" ?(?:%|{_CURRENCY})?(?P<after>[-)]?) ?%?{REVISION_MARK}?",
    re.IGNORECASE,
)
# Eurostat's and the OECD's letters, without those that could be a size (k, m, bn) or a side of the books.
_FLAGGED = re.compile(
    r"(?P<number>.*[0-9%)])(?P<flag> (?!bn|cr|dr)[abcdefinprsuz]{1,3}|(?<=[0-9])[bdsu]"
    r"| ?[(\[](?!bn|[km][)\]])[a-z](?:,? ?[a-z])?[)\]]| ?\(?(?:rev|prov|prel|est)\.?\)?"
    rf"| ?{FOOTNOTE}| ?#)",
    re.IGNORECASE,
)
# A bare R in front is the rand, and a bare P the pula: either way, the number is the same.
_FLAG_FIRST = re.compile(r"(?:[(\[][rpe][)\]] ?|[rpe] |\* ?)(?P<number>[-+(]?[0-9].*)", re.IGNORECASE)
_FLAGGED_GAP = re.compile(r"(?::|\.\.\.?) ?[(\[]?@?[a-z]{1,3}[)\]]?")
_FLAG = re.compile(r"[(\[]?(?:[a-z]{1,3}|[A-Z]{1,2}|(?i:rev|prov|prel|est)\.?|[*†‡]+)[)\]]?|\d/")
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_SAME_MARKS = str.maketrans("−–‐‑－’０１２３４５６７８９．，％", "-----'0123456789.,%")
_DIGITS = {
    point: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})(?:[{point}]\d*)?"
    )
    for point, other in (".,", ",.")
}
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_THOUSAND = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_NOT_PLAIN = re.compile(r"[^0-9.eE+\- ]")
_AS_A_NUMBER = "Write it as a plain number, in the same unit as the rest."
_EXCEL_ERROR = re.compile(r"#[A-Z/0_]+[!?]?|#{3,}|Err:\d+")


@dataclass(frozen=True)
class Fault:
    """Why a cell is not a number. Faults of one `kind` are counted together."""

    kind: str
    message: str
    fix: str


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where there is none or a fault, and the faults by position."""

    values: np.ndarray
    faults: dict[int, Fault]


def read_numbers(
    cells: Sequence[Cell],
    decimal: str | None,
    missing: Iterable[str | float],
    usual_decimal: Callable[[str], str | None],
) -> Numbers:
    """Reads one column with one decimal mark.

    Without `decimal`, the column's own cells decide. If all of them fit both marks, `usual_decimal` is
    asked, with the mark that they contain, and last the size of the numbers next to them.
    """
    marks = {text_of(mark).casefold() for mark in missing}
    plain = _read_plain(cells)
    if decimal is None:
        decimal = _find_decimal(cells, plain is not None, usual_decimal)
    if plain is not None and decimal == ".":
        numbers = Numbers(plain, {})
    else:
        known = {cell: _read_cell(cell, decimal, marks) for cell in set(cells)}
        read = [known[cell] for cell in cells]
        numbers = Numbers(
            np.array([math.nan if isinstance(value, Fault) else value for value in read], dtype=float),
            {row: value for row, value in enumerate(read) if isinstance(value, Fault)},
        )
        _refuse_billions(cells, numbers)
    if codes := [code for mark in marks if isinstance(code := _read_cell(mark, ".", set()), float)]:
        numbers.values[np.isin(numbers.values, codes)] = math.nan
    return numbers


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number with either decimal mark."""
    if not isinstance(cell, str):
        return not isinstance(cell, date)
    if _PLAIN.fullmatch(cell):
        return True
    # A whole number with a letter, such as "30 d", is as likely to be a name.
    parts = _split(cell, flagged="." in cell or "," in cell)
    return parts is not None and _has_digits(parts[1])


def is_flag(cell: Cell) -> bool:
    """Whether a cell could be a mark about the value beside it, such as "p" for provisional."""
    return isinstance(cell, str) and bool(_FLAG.fullmatch(cell.strip()))


def is_no_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    text = text_of(cell).casefold()
    return text in NO_VALUE or bool(_FLAGGED_GAP.fullmatch(text))


def is_broken(cell: Cell) -> bool:
    """Whether a cell is a spreadsheet's error, or a formula that was never calculated."""
    return cell == UNSAVED_FORMULA or (isinstance(cell, str) and bool(_EXCEL_ERROR.fullmatch(cell.strip())))


def decimal_shown(text: str) -> str | None:
    """The decimal mark, if the text is a number with one mark and not with the other."""
    if "." in text and _PLAIN.fullmatch(text):
        return None if _THOUSAND.fullmatch(text) else "."
    if ("." not in text and "," not in text) or not (parts := _split(text)):
        return None
    fits = [mark for mark, form in _DIGITS.items() if form.fullmatch(parts[1])]
    return fits[0] if len(fits) == 1 else None


def _find_decimal(cells: Sequence[Cell], plain: bool, usual: Callable[[str], str | None]) -> str | None:
    texts = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    example, shown = None, []
    for text in filter(is_number, texts):
        example = example or text
        if mark := decimal_shown(text):
            shown.append(mark)
        if len(shown) == (1 if plain else 101):
            break
    if shown or example is None:
        return max(".,", key=shown.count)
    return usual("," if "," in example else ".") or _decimal_by_size(cells)


def _decimal_by_size(cells: Sequence[Cell]) -> str | None:
    """The mark under which each unclear number is within ten times the nearest clear one above or below."""
    point, comma = (
        np.abs([math.nan if isinstance(n := _read_cell(cell, mark, set()), Fault) else n for cell in cells])
        for mark in ".,"
    )
    clear, unclear = np.flatnonzero((point == comma) & (point > 0)), np.flatnonzero(abs(point - comma) > 0)
    if len(clear) < max(len(unclear), 1):
        return None
    nearest = point[clear[np.searchsorted(clear, unclear).clip(max=len(clear) - 1)]]
    readings = {".": point[unclear], ",": comma[unclear]}
    return next((mark for mark, own in readings.items() if (abs(np.log10(own / nearest)) < 1).all()), None)


def _read_plain(cells: Sequence[Cell]) -> np.ndarray | None:
    """The quick way, for a column of nothing but blanks and numbers as a program writes them."""
    try:
        text = "".join(cells)  # type: ignore[arg-type]
    except TypeError:
        text = "".join([cell for cell in cells if isinstance(cell, str)])
    if _NOT_PLAIN.search(text):
        return None
    filled = [math.nan if cell == "" else cell for cell in cells] if "" in cells else cells
    try:
        values = np.fromiter(map(float, filled), np.float64, len(cells))  # type: ignore[arg-type]
    except (ValueError, TypeError):
        return None
    return None if np.isinf(values).any() else values


def _refuse_billions(cells: Sequence[Cell], numbers: Numbers) -> None:
    """The flag "b" marks a break. On a number far smaller than the rest, it may stand for billions."""
    marked = [
        row for row, cell in enumerate(cells) if isinstance(cell, str) and cell.rstrip()[-1:] in {*"bB"}
    ]
    sizes = np.abs(numbers.values)
    others = np.setdiff1d(np.flatnonzero(sizes > 0), marked)
    for row in marked if len(others) else ():
        nearest = sizes[others[np.abs(others - row).argmin()]]
        if nearest > 100 and nearest > 100 * sizes[row] > 0:
            message = f'In {quoted(cells[row])}, "b" could mark a break or stand for billions.'
            numbers.values[row] = math.nan
            numbers.faults[row] = Fault("size", message, _AS_A_NUMBER)


def _has_digits(digits: str) -> bool:
    return any(form.fullmatch(digits) for form in _DIGITS.values())


def _split(text: str, flagged: bool = True) -> tuple[int, str, str] | None:
    """The sign, the digits with their separators, and the exponent."""
    if len(text) >= 100:
        return None
    text = text_of(text).translate(_SAME_MARKS)
    found = _NUMBER.fullmatch(text)
    if not found and flagged and (marked := _FLAGGED.fullmatch(text) or _FLAG_FIRST.fullmatch(text)):
        found = _NUMBER.fullmatch(marked["number"])
    if not found or (sign := _SIGNS.get(found["before"] + found["inner"] + found["after"])) is None:
        return None
    return sign, found["digits"], found["power"] or ""


def _read_cell(cell: Cell, decimal: str | None, marks: set[str]) -> float | Fault:
    if decimal == "." and isinstance(cell, str) and len(cell) < 100 and _PLAIN.fullmatch(cell):
        return float(cell)
    text = text_of(cell)
    if is_no_value(text) or text.casefold() in marks:
        return math.nan
    if isinstance(cell, date):
        return Fault("date", f"The cell holds the date {text}, not a number.", "Type it again as a number.")
    if not isinstance(cell, str):
        return float(cell) if math.isfinite(cell) else _not_a_number(text)
    if not (parts := _split(text)) or not _has_digits(parts[1]):
        return _not_a_number(text)
    sign, digits, power = parts
    if decimal is None and ("." in digits or "," in digits):
        message = f"In {quoted(text)}, the mark could separate either decimals or thousands."
        return Fault("either", message, 'Set decimal = "." or decimal = ",".')
    decimal = decimal or "."
    if not _DIGITS[decimal].fullmatch(digits):
        message = f'{quoted(text)} does not fit a column whose decimal mark is "{decimal}".'
        return Fault("mark", message, 'Correct the cell, or set "decimal".')
    value = sign * float(re.sub(rf"[^0-9{decimal}]", "", digits).replace(",", ".") + power)
    return value if math.isfinite(value) else _not_a_number(text)


def _not_a_number(text: str) -> Fault:
    if text == UNSAVED_FORMULA:
        fix = "Open the workbook in a spreadsheet, let it calculate, and save it."
        return Fault("formula", "The cell holds a formula with no saved value.", fix)
    if not is_broken(text) and any(map(str.isdigit, text)):
        return Fault("text", f"{quoted(text)} is not a number.", _AS_A_NUMBER)
    if_missing = f"If it means no value, set missing = [{quoted(text)}]."
    if is_broken(text):
        return Fault("error", f"The cell shows the error {text}.", f"Mend its formula. {if_missing}")
    return Fault("text", f"{quoted(text)} is not a number.", f"Correct the cell. {if_missing}")
