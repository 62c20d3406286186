"""Makes a report folder."""

from pathlib import Path

from reporter.commands.new_folder import write_folder
from reporter.definition.report import DEFINITION_FILE, UNNAMED_COUNTRY
from reporter.errors import Problem, UserError, did_you_mean
from reporter.toolkit.bundle import bundled

EXAMPLES = ("jamaica", "united-states")


def init(
    root: Path | str, example: str = "jamaica", blank: bool = False, country: str | None = None
) -> list[str]:
    """Returns the files that it wrote. It never overwrites one.

    A `country`, by its code or name, has its public series fetched. With `blank` it only names the report.
    """
    root = Path(root)
    if example not in EXAMPLES:
        raise UserError(
            Problem("--example", "", f'There is no example "{example}".', did_you_mean(example, EXAMPLES))
        )
    if example != "jamaica" and (blank or country is not None):
        option = "--blank" if blank else "--country"
        raise UserError(Problem(option, "", "It does not go with an example.", "Leave --example out."))
    if blank:
        return write_folder(root, _blank(country))
    if country is not None:
        from reporter.commands.start import start

        return start(root, country).files
    return write_folder(root, _jamaica() if example == "jamaica" else _united_states())


def _jamaica() -> dict[str, bytes]:
    data = bundled() / "data"
    return {
        f"data/{path.name}": path.read_bytes()
        for path in [data / "report.toml", *data.glob("simulated_*.csv")]
    }


def _blank(country: str | None) -> dict[str, bytes]:
    from reporter.examples.blank import blank_files
    from reporter.examples.starter.countries import find_country

    name = UNNAMED_COUNTRY if country is None else find_country(country).name
    return blank_files((bundled() / DEFINITION_FILE).read_text(encoding="utf-8"), name)


def _united_states() -> dict[str, bytes]:
    from arch.data import sp500

    example = Path(__file__).parents[1] / "examples" / "united-states"
    closes = sp500.load()["Close"].rename("close").rename_axis("date")
    files = {f"data/{path.name}": path.read_bytes() for path in example.iterdir()}
    return files | {"data/sp500.csv": closes.to_csv(lineterminator="\n").encode("utf-8")}
