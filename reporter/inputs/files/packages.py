"""The files of statistical packages: Stata's become a grid, and the others are named."""

import io
import math
import re
import warnings
from datetime import date

import numpy as np
import pandas as pd

from reporter.inputs.files import limits
from reporter.inputs.files.grid import Cell, Grid, refusal

# Before release 117, a file starts with its release, its byte order and the file type 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00")
_EVIEWS_STARTS = (b"New MicroTSP Workfile", b"MicroTSP Workfile", b"EViews File")
_EVIEWS_ENDINGS = (".wf1", ".wf2", ".edb")


def refuse_eviews(file: str, data: bytes) -> None:
    if data.startswith(_EVIEWS_STARTS) or file.lower().endswith(_EVIEWS_ENDINGS):
        fix = (
            "Export it from EViews: choose File > Save As and the type Excel or CSV, or run "
            'wfsave(type=excelxml) "data.xlsx". Then name that file here.'
        )
        raise refusal(file, "", "The file is an EViews workfile, which only EViews can read.", fix)


def is_stata(data: bytes) -> bool:
    return bool(_STATA.match(data))


def read_stata(file: str, data: bytes) -> Grid:
    """The variables' names and labels as a header. A line's number is that of its observation.

    A variable with value labels gives those, and its numbers as a second column, "NAME code".
    """
    try:
        with warnings.catch_warnings(), pd.read_stata(io.BytesIO(data), iterator=True) as reader:
            warnings.simplefilter("ignore")
            labels, frame = reader.variable_labels(), reader.read(convert_categoricals=False)
            worded = pd.read_stata(io.BytesIO(data)) if reader.value_labels() else frame
    except Exception as error:
        message = "The Stata file is damaged, or of a release that cannot be read."
        raise refusal(file, "", message, "In Stata, write it out with: export delimited data.csv") from error
    limits.check_cells(file, "", *frame.shape)
    columns = []
    for name in frame:
        if isinstance(worded[name].dtype, pd.CategoricalDtype):
            columns.append([name, labels[name], *_cells(worded[name])])
            columns.append([f"{name} code", "", *_cells(frame[name])])
        else:
            columns.append([name, labels[name], *_cells(frame[name])])
    return Grid(file, list(zip(*columns, strict=True)), lines=[0, 0, *range(1, len(frame) + 1)])


def _cells(column: pd.Series) -> list[Cell]:
    # Single precision holds 0.1 as 0.10000000149, and prints it as it was typed.
    values = column.to_numpy().astype(str).astype(float) if column.dtype == np.float32 else column
    return [_cell(value) for value in values.tolist()]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float):
        return "" if math.isnan(value) else float(value)
    return "" if pd.isna(value) else value if isinstance(value, date) else str(value)
