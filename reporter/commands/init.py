"""Makes a report folder."""

import secrets
from pathlib import Path

from reporter.definition.report import DEFINITION_FILE, UNNAMED_COUNTRY
from reporter.errors import Problem, UserError, did_you_mean
from reporter.folder import bundled
from reporter.storage.disk import disk_errors, write_files

EXAMPLES = ("jamaica", "united-states")
_FOR_GIT = {
    ".gitignore": b"/output/\n/site/\n/.fsr/\n/.site.*\n/data/editions/.*\n/data/sp500.csv\n",
    ".gitattributes": (
        b"# Editions are checked against their hashes, so Git must not touch their line"
        b" ends.\ndata/editions/** -text\n"
    ),
}


def init(root: Path | str, example: str = "jamaica", blank: bool = False) -> list[str]:
    """Returns the files that it wrote. It never overwrites one."""
    root = Path(root)
    if example not in EXAMPLES:
        raise UserError(
            Problem("--example", "", f'There is no example "{example}".', did_you_mean(example, EXAMPLES))
        )
    if blank and example != "jamaica":
        raise UserError(
            Problem(
                "--blank", "", "The blank workbook goes with the Jamaica definition.", "Leave --example out."
            )
        )
    files = _blank() if blank else _jamaica() if example == "jamaica" else _united_states()
    files[DEFINITION_FILE] = files[DEFINITION_FILE].replace(
        b'\nkey = ""', f'\nkey = "{secrets.token_hex(16)}"'.encode()
    )
    files |= {name: (bundled() / name).read_bytes() for name in ("mkdocs.yml", "content/README.md")}
    with disk_errors():
        if taken := [root / name for name in files if (root / name).exists()]:
            raise UserError(
                *(
                    Problem(
                        str(path), "", "This exists already, and nothing was written.", "Choose a new folder."
                    )
                    for path in taken
                )
            )
        files |= {name: content for name, content in _FOR_GIT.items() if not (root / name).exists()}
        write_files(root, files)
        (root / "templates").mkdir(exist_ok=True)
    return sorted(files)


def _jamaica() -> dict[str, bytes]:
    data = bundled() / "data"
    return {
        f"data/{path.name}": path.read_bytes()
        for path in [data / "report.toml", *data.glob("simulated_*.csv")]
    }


def _blank() -> dict[str, bytes]:
    from reporter.examples.blank import blank_files

    return blank_files((bundled() / DEFINITION_FILE).read_text(encoding="utf-8"), UNNAMED_COUNTRY)


def _united_states() -> dict[str, bytes]:
    from arch.data import sp500

    example = Path(__file__).parents[1] / "examples" / "united-states"
    closes = sp500.load()["Close"].rename("close").rename_axis("date")
    files = {f"data/{path.name}": path.read_bytes() for path in example.iterdir()}
    return files | {"data/sp500.csv": closes.to_csv(lineterminator="\n").encode("utf-8")}
