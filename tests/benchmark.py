"""Measures the speed targets beside the first release: python -m tests.benchmark [--repeats N]"""

import argparse
import compileall
import io
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import urllib.request
from contextlib import redirect_stderr, suppress
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import psutil
from statsmodels.tsa.filters.hp_filter import hpfilter

from reporter.commands.init import init
from reporter.econometrics.rolling import rolling_windows
from reporter.econometrics.trend import one_sided_trend

FSR = [sys.executable, "-m", "reporter"]
REPOSITORY, RELEASE = Path(__file__).parents[1], "dfdb254"
TIMES = 10


def run(code, *arguments):
    """Runs the `fsr` in a folder of code.

    Gives seconds, and the peak GB held by all its processes together.
    """
    start, peak = time.perf_counter(), 0
    command = [*FSR, *map(str, arguments)]
    process = psutil.Popen(command, cwd=code, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.Error):
            peak = max(
                peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
            )
        with suppress(psutil.TimeoutExpired):
            if process.wait(0.2):
                raise SystemExit(f"This failed: {command}")
            return time.perf_counter() - start, peak / 1e9


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def typical(work):
    """The median of five timings, and the result."""
    timings = [timed(work) for _ in range(5)]
    return statistics.median(seconds for seconds, _ in timings), timings[0][1]


def comment(root, words):
    (root / "content/2026Q3").mkdir(exist_ok=True)
    (root / "content/2026Q3/overview.md").write_text(f"{words}: {{{{ jfsi.value }}}}.", encoding="utf-8")


def reword(root, name):
    """Changes a heading in the longest annex, which is the dearest wording to change."""
    path = root / "templates" / name
    path.parent.mkdir(exist_ok=True)
    text = (REPOSITORY / "templates" / name).read_text(encoding="utf-8")
    path.write_text(re.sub(r"(?m)^# .*", rf"\g<0> {time.time()}", text, count=1), encoding="utf-8")


def relabel(root):
    path = root / "data/report.toml"
    text = re.sub(r'(formula = ".*?", label = ".*?)"', r'\1 x"', path.read_text(encoding="utf-8"), count=1)
    path.write_text(text, encoding="utf-8")


def first_build(code, root):
    for name in (".fsr", "output", "site", "templates", "content/2026Q3"):
        shutil.rmtree(root / name, ignore_errors=True)
    (root / "templates").mkdir()
    return run(code, "build", root)


def rebuild(code, root):
    comment(root, f"Written at {time.time()}")
    return run(code, "build", root)[0]


def released(folder):
    """The first release's code, from the repository's history. It runs on today's libraries."""
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=REPOSITORY, capture_output=True, check=True
    ).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for code in (folder, REPOSITORY):
        compileall.compile_dir(code / "reporter", quiet=1)
    return folder


def refresh(root):
    """From saving commentary to having the new page, by way of the page's own reload signal."""
    server = subprocess.Popen([*FSR, "serve", root, "--port", "0"], stdout=subprocess.PIPE, text=True)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        url = re.search(r"http://\S+", server.stdout.readline()).group()

        def save_and_wait(words):
            comment(root, words)
            for _ in range(10):
                if words in (page := opener.open(url).read().decode("utf-8")):
                    return
                opener.open(url + re.search(r"\.version\?after=\d+", page).group()).read()
            raise SystemExit("The preview did not refresh.")

        return statistics.median([timed(partial(save_and_wait, f"Edit {n}"))[0] for n in range(4)][1:])
    finally:
        server.terminate()
        server.wait()


def enlarge(root):
    """Ten times the banks, the daily rows and the indicators of every index, as noisy copies."""
    data, rng = root / "data", np.random.default_rng(0)

    def noisy(table):
        numbers = table.select_dtypes("number")
        return table.assign(**(numbers * np.exp(rng.normal(0, 0.001, numbers.shape))))

    banks, daily = (pd.read_csv(data / f"simulated_{name}.csv") for name in ("banks", "daily"))
    copies = [noisy(banks).assign(bank=banks["bank"] + f" {n}") for n in range(1, TIMES)]
    pd.concat([banks, *(copy[~copy["bank"].str.contains("predecessor")] for copy in copies)]).to_csv(
        data / "simulated_banks.csv", index=False
    )
    for n in range(1, TIMES):
        noisy(daily).to_csv(data / f"daily_{n}.csv", index=False)

    lines, table, names = [], "", rf"\b({'|'.join(daily.columns[1:])}|shares_monthly|usd|money_spread)\b"
    for line in (data / "report.toml").read_text(encoding="utf-8").splitlines():
        lines.append(line)
        table = line if line.startswith("[") else table
        key, _, value = line.partition(" = ")
        for n in range(1, TIMES):
            if "simulated_daily" in value:
                lines.append(f"{key}_{n} = {value.replace('simulated_daily', f'daily_{n}')}")
            elif table == "[formulas]" and key in ("shares_monthly", "usd", "money_spread"):
                lines.append(f"{key}_{n} = " + re.sub(names, rf"\1_{n}", value))
            elif (
                table.startswith(("[jfsi", "[ciss", "[afsi", "[composites", "[absorption"))
                and "label" in value
            ):
                formula, label = re.search(r'formula = "(.*?)", label = "(.*?)"', value).groups()
                # Scaled, so that no copy can be served from another's result.
                formula = re.sub(names, rf"\1_{n}", formula).replace("garch(", f"garch({n + 1} * ")
                formula = f"{1 + n / 100} * ({formula})"
                rest = re.sub(r', role = "\w+"', "", value.partition(f'"{label}"')[2])
                lines.append(f'{key}_{n} = {{ formula = "{formula}", label = "{label} {n}"{rest}')
    (data / "report.toml").write_text("\n".join(lines), encoding="utf-8")


def absorption_speed_up():
    with redirect_stderr(io.StringIO()):
        from frds.measures import AbsorptionRatio
    rng = np.random.default_rng(0)
    returns = rng.standard_normal((5000, 20)) + rng.standard_normal((5000, 1))
    ours, shares = typical(lambda: rolling_windows(pd.DataFrame(returns), 252).variance_shares()[4])
    theirs, expected = typical(
        lambda: [AbsorptionRatio(returns[end - 252 : end].T).estimate(0.2) for end in range(252, 5001)]
    )
    np.testing.assert_allclose(shares, expected, rtol=1e-9)
    return theirs / ours


def trend_speed_up():
    values = np.random.default_rng(0).standard_normal(300).cumsum()
    ours, trend = typical(lambda: one_sided_trend(pd.Series(values), 400_000))
    theirs, expected = typical(lambda: [hpfilter(values[:end], 400_000)[1][-1] for end in range(3, 301)])
    np.testing.assert_allclose(trend[2:], expected, atol=1e-6)
    return theirs / ours


def one_round(release, old, usual, large):
    old_first, old_edited = first_build(release, old)[0], rebuild(release, old)
    first, memory = first_build(REPOSITORY, usual)
    edited = rebuild(REPOSITORY, usual)
    reword(usual, "chapter/models.md.j2")
    reworded = run(REPOSITORY, "build", usual)[0]
    relabel(usual)
    relabelled = run(REPOSITORY, "build", usual)[0]
    large_time, large_memory = first_build(REPOSITORY, large)
    return {
        "The release's first build, seconds": (old_first, None),
        "The release's rebuild, seconds": (old_edited, None),
        "First build / the release's": (first / old_first, 1),
        "After a commentary edit / the release's": (edited / old_edited, 0.7),
        "After a wording edit / the release's": (reworded / old_edited, 0.7),
        "After changing a label / first build": (relabelled / first, None),
        "Preview refresh / first build": (refresh(usual) / first, 0.05),
        "Ten times the input / first build": (large_time / first, 4),
        "Peak memory, GB": (memory, None),
        "Peak memory at ten times the input, GB": (large_memory, 2),
        "frds loop / rolling absorption ratio": (absorption_speed_up(), -3),
        "statsmodels loop / one-sided trend": (trend_speed_up(), -20),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as name:
        release, (old, usual, large) = released(Path(name, "release")), (Path(name, n) for n in "abc")
        run(release, "init", old)
        for root in (usual, large):
            init(root)
        enlarge(large)
        rounds = [one_round(release, old, usual, large) for _ in range(repeats)]
    print(platform.platform(), f"{os.cpu_count()} cores", f"Python {platform.python_version()}", sep=", ")
    for label, (_, limit) in rounds[0].items():
        values = [each[label][0] for each in rounds]
        value, verdict = statistics.median(values), ""
        if limit:
            met = value <= limit if limit > 0 else value >= -limit
            verdict = f"{'at most' if limit > 0 else 'at least'} {abs(limit)}: {'met' if met else 'MISSED'}"
        print(f"{label:<42}{value:>9.3f}  ({min(values):.3f} to {max(values):.3f})  {verdict}")


if __name__ == "__main__":
    main()
