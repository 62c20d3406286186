"""Operators and functions that work on each value by itself."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from reporter.errors import BadData
from reporter.inputs.formulas.registry import Operand, Values, function
from reporter.toolkit.periods import list_periods


def align(x: Values, y: Values) -> tuple[Values, Values]:
    """Both on the periods that they share, and two panels on the same units."""
    if not x.index.equals(y.index):
        x, y = x[np.isin(x.index.asi8, y.index.asi8)], y[np.isin(y.index.asi8, x.index.asi8)]
    if isinstance(x, pd.DataFrame) and isinstance(y, pd.DataFrame) and not x.columns.equals(y.columns):
        for one, other in ((x, y), (y, x)):
            if lone := [unit for unit in one if unit not in other and one[unit].notna().any()]:
                raise BadData(f"only one of the two panels has {', '.join(lone)}. Give both the same units.")
        x, y = x.align(y, join="inner", axis=1)
    return x, y


def elementwise(operation: Callable[..., Any], fault: str, *operands: Operand) -> Any:
    """Applies a NumPy operation. A value that it cannot compute is an error, never a silent gap."""
    if len(operands) == 2 and all(isinstance(operand, Values) for operand in operands):
        operands = align(*operands)
    data = [operand for operand in operands if isinstance(operand, Values)]
    shape = max(data, key=np.ndim, default=None)
    arrays = [np.asarray(operand, dtype=float) for operand in operands]
    if isinstance(shape, pd.DataFrame):
        arrays = [array[:, None] if array.ndim == 1 else array for array in arrays]
    with np.errstate(all="ignore"):
        missing = np.isnan(arrays[0]) | np.isnan(arrays[-1])
        result = np.where(missing, np.nan, operation(*arrays))
    undefined = ~np.isfinite(result) & ~missing
    if shape is None:
        if undefined:
            raise BadData(f"{fault}.")
        return float(result)
    if undefined.any():
        rows = undefined.reshape(len(shape), -1).any(axis=1)
        units = f" for {', '.join(shape.columns[undefined.any(axis=0)])}" if shape.ndim == 2 else ""
        raise BadData(
            f"{fault}{units} in {list_periods(shape.index[rows])}. "
            'Correct the data, or give the series a later "start".'
        )
    if isinstance(shape, pd.DataFrame):
        return pd.DataFrame(result, shape.index, shape.columns)
    return pd.Series(result, shape.index)


_TOO_LARGE = "the result is too large"


@function("+")
def add(x: Operand, y: Operand) -> Any:
    return elementwise(np.add, _TOO_LARGE, x, y)


@function("-")
def subtract(x: Operand, y: Operand) -> Any:
    return elementwise(np.subtract, _TOO_LARGE, x, y)


@function("*")
def multiply(x: Operand, y: Operand) -> Any:
    return elementwise(np.multiply, _TOO_LARGE, x, y)


@function("/")
def divide(x: Operand, y: Operand) -> Any:
    return elementwise(np.divide, "it divides by zero", x, y)


@function("^")
def power(x: Operand, y: Operand) -> Any:
    return elementwise(np.power, "the power is undefined", x, y)


@function("abs")
def absolute(x: Operand) -> Any:
    return elementwise(np.abs, _TOO_LARGE, x)


@function()
def log(x: Operand) -> Any:
    return elementwise(np.log, "the level is zero or negative", x)


@function()
def exp(x: Operand) -> Any:
    return elementwise(np.exp, _TOO_LARGE, x)


@function()
def sqrt(x: Operand) -> Any:
    return elementwise(np.sqrt, "the value is negative", x)


@function("max")
def larger(x: Operand, y: Operand) -> Any:
    return elementwise(np.maximum, _TOO_LARGE, x, y)


@function("min")
def smaller(x: Operand, y: Operand) -> Any:
    return elementwise(np.minimum, _TOO_LARGE, x, y)


@function()
def equivalent_yield(rate: Operand, from_days: int, to_days: int) -> Any:
    """The simple annual rate, in per cent, over `to_days` that earns the same as rolling `rate` over."""

    def convert(r: np.ndarray) -> np.ndarray:
        return ((1 + r / 100 * from_days / 365) ** (to_days / from_days) - 1) * 365 / to_days * 100

    return elementwise(convert, "the rate is out of range", rate)
