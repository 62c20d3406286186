"""Recomputes the figures in the docs: make validate, or python -m tests.validation [STUDY]"""

import os
import subprocess
import sys
from importlib import import_module

from tests.shared import SHARED_DATA

STUDIES = ("verdicts", "bad_loans", "indices", "banks", "starter", "chapter", "models")


def main(names):
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if unknown := set(names) - {"estimators", *STUDIES}:
        raise SystemExit(f"There is no study {unknown.pop()}. Choose from estimators, {', '.join(STUDIES)}.")
    if not SHARED_DATA.is_dir():
        raise SystemExit(f"The studies need the real data in {SHARED_DATA}, which cannot be distributed.")
    for name in names or ("estimators", *STUDIES):
        print(f"\n# {name.capitalize()}\n", flush=True)
        if name == "estimators":
            subprocess.run([sys.executable, "-m", "pytest", "-q", "-s", "tests/econometrics"], check=True)
        else:
            import_module(f"tests.validation.{name}").main()


if __name__ == "__main__":
    main(sys.argv[1:])
