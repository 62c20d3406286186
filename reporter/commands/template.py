"""Copies a packaged template into a report's folder, where it takes the packaged one's place."""

from pathlib import Path

from reporter.errors import Problem, UserError, did_you_mean
from reporter.folder import Folder
from reporter.storage.disk import disk_errors, write_files
from reporter.toolkit.bundle import bundled


def packaged_templates() -> dict[str, str]:
    """Each one's path under `templates/`, by its short name. A section's words go by the section's id."""
    root, found = bundled() / "templates", {}
    paths = sorted(path.relative_to(root).as_posix() for path in root.rglob("[!.]*") if path.is_file())
    for path in sorted(paths, key=lambda path: not path.startswith("chapter/")):
        short = Path(path).name.partition(".")[0] if path.startswith("chapter/") else path.removesuffix(".j2")
        found[short.removeprefix("legacy/")] = path.removeprefix("legacy/")
    return found


def copy_template(root: Path | str, name: str) -> Path:
    """`name` is a short name or a path under `templates/`. A copy that exists is never overwritten."""
    folder, known = Folder(Path(root)), packaged_templates()
    folder.require_definition()
    wanted = name.replace("\\", "/").removeprefix("templates/")
    every = {name: path for path in known.values() for name in (path.removeprefix("chapter/"), path)} | known
    if (path := every.get(wanted)) is None:
        fix = f'{did_you_mean(wanted, known)} "fsr template" lists them.'.strip()
        raise UserError(Problem("templates", "", f'There is no template "{name}".', fix))
    target = folder.templates / path
    if target.exists():
        fix = "Edit it, or delete it to start again from the packaged one."
        raise UserError(Problem(f"templates/{path}", "", "This report has its own copy already.", fix))
    packaged = next(
        each for place in ("", "legacy") if (each := bundled() / "templates" / place / path).exists()
    )
    with disk_errors():
        write_files(folder.templates, {path: packaged.read_bytes()})
    return target
