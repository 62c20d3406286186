"""Where the files that ship with the package are."""

from pathlib import Path


def bundled() -> Path:
    """The folder with the packaged `templates/`, `mkdocs.yml` and Jamaica example.

    A wheel carries them inside the package. In a checkout they are the repository's own.
    """
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parent
