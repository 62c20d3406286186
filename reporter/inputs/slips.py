"""Finds values that read correctly but were probably typed, pasted or downloaded wrongly."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from reporter.inputs.files.spacing import is_irregular
from reporter.toolkit.periods import frequency

MOST_OF_A_KIND = 5
FACTORS = (100, 1_000, 1_000_000)
# How far a series may end before the latest data, in days: a month, two quarters, or two years.
ALLOWED_LAG = {"D": 31, "M": 184, "Q": 184, "Y": 731}
SPIKE_SIZE = 8
SPIKE_WINDOW = 20
SMOOTH = 0.02
BLOCK_LENGTH = 4
TOO_UNLIKELY = 1e-6


@dataclass(frozen=True)
class Slip:
    """`place` is a period or a span of them, after the name of the `unit` in a panel.

    Those that can falsify a verdict have a `kind`, and the `period` in which they start.
    """

    place: str
    message: str
    kind: Literal["rescaled", "stuck", "left_behind"] | None = None
    period: pd.Period | None = None
    unit: str = ""


def find_slips(values: pd.Series | pd.DataFrame, latest: pd.Period | None = None) -> list[Slip]:
    """Jumps in scale, lone spikes, repeated blocks, and data that is stuck or ends before `latest`."""
    if isinstance(values, pd.Series):
        return [*_within(values.dropna()), *_ends_early(values.dropna().index, latest)]
    periods = values.dropna(how="all").index
    slips = []
    for unit, series in values.items():
        own = series.dropna()
        found = [*_within(own), *_left_behind(own.index, periods)]
        slips += [replace(slip, place=f"{unit}, {slip.place}", unit=unit) for slip in found]
    return [*slips, *_ends_early(periods, latest)]


def _within(series: pd.Series) -> Iterator[Slip]:
    if len(series) < 3:
        return
    values, periods = series.to_numpy(dtype=float), series.index
    jumps = _jumps(values)
    yield from _last_few([_describe_jump(series, at, jumps) for at in jumps if not _returns(at, jumps)])
    spikes = {"D": _spikes, "M": _monthly_spikes}.get(frequency(series), lambda _: [])(values)
    yield from _last_few([_describe_spike(series, at) for at in spikes if at not in jumps])
    if frequency(series) == "D":
        yield from _stray_ends(periods)
    yield from _last_few(list(_repeated_blocks(values, periods)))
    yield from _stuck(values, periods, 10 if frequency(series) == "D" else 4)


def _last_few(slips: list[Slip]) -> list[Slip]:
    """The latest few, since those are the ones that the analyst has not seen before."""
    if len(slips) <= MOST_OF_A_KIND:
        return slips
    first, *rest = slips[-MOST_OF_A_KIND:]
    return [
        replace(first, message=f"{first.message} ({len(slips) - MOST_OF_A_KIND} earlier like this.)"),
        *rest,
    ]


def _shown(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.7g}"


def _jumps(values: np.ndarray) -> dict[int, int]:
    """Where the scale changes, and by what factor: negative for a fall.

    A rate that passes near zero changes by any factor, so a jump counts only between steady values, or
    if it goes far beyond everything before it.
    """
    size = np.abs(values)
    with np.errstate(all="ignore"):
        steps = np.log(values[1:] / values[:-1])
        beyond = size[1:] / np.maximum.accumulate(size)[:-1]
    misses = np.abs(np.abs(steps)[:, None] - np.log(FACTORS))
    close = misses.min(axis=1) < np.log(1.4)
    has_both_signs = values.min() < 0 < values.max()
    jumps = {}
    for n in np.flatnonzero(close).tolist():
        around = slice(max(0, n - 6), n + 7)
        ordinary = np.abs(steps[around][~close[around]])
        lasts = len(values[n + 1 : n + 4]) == 3 and not close[n + 1 : n + 3].any()
        near_zero = has_both_signs and not lasts and (steps[n] < 0 or beyond[n] < 10)
        if len(ordinary) >= 2 and (ordinary < np.log(1.5)).all() and not near_zero:
            jumps[n + 1] = FACTORS[misses[n].argmin()] * int(np.sign(steps[n]))
    for n in np.flatnonzero(beyond > 30).tolist():
        if n >= 11 and size[n - 11 : n + 1].all() and n + 1 not in jumps:
            times = size[n + 1] / np.median(size[n - 11 : n + 1])
            jumps[n + 1] = min(FACTORS, key=lambda factor: abs(np.log(times / factor)))
    return dict(sorted(jumps.items()))


def _returns(at: int, jumps: dict[int, int]) -> bool:
    return jumps.get(at - 1) == -jumps[at]


def _describe_jump(series: pd.Series, at: int, jumps: dict[int, int]) -> Slip:
    change = f"about {abs(jumps[at]):,} times {'larger' if jumps[at] > 0 else 'smaller'}"
    back = ", and then comes back" if at + 1 in jumps and _returns(at + 1, jumps) else ""
    fix = "" if back else " If the currency was redenominated, convert the earlier values to the new one."
    return Slip(
        str(series.index[at]),
        f"The value goes from {_shown(series.iloc[at - 1])} to {_shown(series.iloc[at])}, {change}{back}. "
        f"Check the unit and the decimal mark.{fix}",
        "rescaled",
        series.index[at],
    )


def _spikes(values: np.ndarray) -> list[int]:
    """Values that leave both neighbours by far more than nearly every other move around them."""
    moves = np.diff(values)
    size = np.minimum(np.abs(moves[:-1]), np.abs(moves[1:]))
    reverses = (moves[:-1] * moves[1:] < 0) & (np.abs(moves[:-1] + moves[1:]) < size / 3)
    # In a series that seldom moves, or is coarsely rounded, one ordinary step is not a spike.
    tick = np.quantile(np.abs(moves[moves != 0]), 0.1) if np.count_nonzero(moves) > 4 else 0
    candidates = np.flatnonzero(reverses & (size > SPIKE_SIZE * tick))
    if len(values) < SPIKE_WINDOW or not len(candidates):
        return []
    padded = np.pad(np.abs(moves), SPIKE_WINDOW, constant_values=np.nan)
    offsets = np.r_[:SPIKE_WINDOW, SPIKE_WINDOW + 2 : 2 * SPIKE_WINDOW + 2]
    around = np.sort(padded[candidates[:, None] + offsets], axis=1)
    usual = around[np.arange(len(around)), (np.isfinite(around).sum(axis=1) * 0.85).astype(int)]
    return (candidates[size[candidates] > SPIKE_SIZE * usual] + 1).tolist()


def _monthly_spikes(values: np.ndarray) -> list[int]:
    """Markets and flows can truly spike for a month, so only a tenth or more in a smooth stock counts."""
    if values.min() <= 0 or np.median(moves := np.abs(np.diff(np.log(values)))) > SMOOTH:
        return []
    return [at for at in _spikes(values) if moves[at - 1] >= 0.1]


def _describe_spike(series: pd.Series, at: int) -> Slip:
    before, value, after = map(_shown, series.iloc[at - 1 : at + 2])
    one = "day" if frequency(series) == "D" else "month"
    message = (
        f"The value goes from {before} to {value} for one {one}, then back to {after}. Check that {one}."
    )
    return Slip(str(series.index[at]), message)


def _repeated_blocks(values: np.ndarray, periods: pd.PeriodIndex) -> Iterator[Slip]:
    """Stretches that copy an earlier one, where the series' own steps make a coincidence too unlikely."""
    if len(values) < 2 * BLOCK_LENGTH:
        return
    _, level, levels = np.unique(values, return_inverse=True, return_counts=True)
    windows = np.lib.stride_tricks.sliding_window_view(levels[level] > 1, BLOCK_LENGTH)
    steps = np.round(np.abs(np.diff(values)) / (np.abs(values).max() or 1), 12)
    _, step, counts = np.unique(steps, return_inverse=True, return_counts=True)
    chance = np.where(steps == 0, 1, np.maximum(counts[step] - 2, 0.05) / len(steps))
    pairs = (levels * (levels - 1) / 2).sum()
    items, end = values.tolist(), 0
    seen: dict[tuple[float, ...], int] = {}
    for start in np.flatnonzero(windows.all(axis=1)).tolist():
        block = tuple(items[start : start + BLOCK_LENGTH])
        first = seen.setdefault(block, start)
        if start < end or start - first < BLOCK_LENGTH or len(set(block)) < 3:
            continue
        end = start
        while end < len(items) and items[end] == items[end - start + first]:
            end += 1
        if len(set(items[start:end])) >= BLOCK_LENGTH and pairs * chance[start : end - 1].prod() < 1e-5:
            yield Slip(
                f"{periods[start]} to {periods[end - 1]}",
                f"These {end - start} values repeat those of {periods[first]} to "
                f"{periods[first + end - start - 1]}. Check whether they were pasted twice.",
            )


def _stuck(values: np.ndarray, periods: pd.PeriodIndex, shortest: int) -> Iterator[Slip]:
    """A last value that is repeated, in a series that has hardly ever sat still before."""
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) < 8 or values[-1] == 0:
        return
    start, length = changes[-1], len(values) - changes[-1]
    longest_before = np.diff(changes, prepend=0).max()
    chance_of_no_change = (start - len(changes) + 0.1) / start
    if length >= max(shortest, 2 * longest_before) and chance_of_no_change ** (length - 1) < TOO_UNLIKELY:
        yield Slip(
            f"{periods[start]} to {periods[-1]}",
            f"The last {length} values are all {_shown(values[-1])}, though the series usually moves. "
            "Check whether it is still being updated.",
            "stuck",
            periods[start],
        )


def _stray_ends(periods: pd.PeriodIndex) -> Iterator[Slip]:
    """A mistyped year leaves one day far from the rest. At other frequencies it shows as a gap."""
    steps = np.diff(periods.asi8)
    for end in (0, -1) if len(steps) > 10 else ():
        if steps[end] >= max(300, 4 * steps[1:-1].max()):
            yield Slip(str(periods[end]), "This date lies far from all the others. Check its year.")


def _days_between(earlier: pd.Period, later: pd.Period) -> int:
    return later.asfreq("D", "end").ordinal - earlier.asfreq("D", "end").ordinal


def _ends_early(periods: pd.PeriodIndex, latest: pd.Period | None) -> Iterator[Slip]:
    """A list of a rate's changes rightly ends with the last of them."""
    if latest is None or not len(periods) or (periods.freqstr == "D" and is_irregular(periods)):
        return
    if _days_between(periods[-1], latest) > ALLOWED_LAG[periods.freqstr[0]]:
        yield Slip(str(periods[-1]), f"The data ends here, well before {latest}. Add the newer values.")


def _left_behind(own: pd.PeriodIndex, panel: pd.PeriodIndex) -> Iterator[Slip]:
    """A unit that dropped out of its panel within the last year. Earlier ones have closed or merged."""
    if (
        len(own)
        and (ALLOWED_LAG["D"] if own.freqstr == "D" else 0) < _days_between(own[-1], panel[-1]) <= 366
    ):
        message = f"Its values end here, but the panel runs to {panel[-1]}. Add them, unless it has closed."
        yield Slip(str(own[-1]), message, "left_behind", own[-1])
