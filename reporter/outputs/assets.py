"""The fonts, styles and logo that the PDF and the site share."""

import base64
from pathlib import Path

from reporter.definition.report import DEFINITION_FILE, ReportSettings
from reporter.design.fonts import font_files
from reporter.document.parts import Chapter
from reporter.errors import Problem, UserError
from reporter.folder import Folder, Materials
from reporter.outputs.templates import Templates

_LOGO_TYPES = {".svg": "image/svg+xml", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg"}


def shared_assets(
    chapter: Chapter, materials: Materials, folder: Folder, templates: Templates
) -> dict[str, bytes]:
    """By path in the outputs."""
    files = {f"assets/{name}": path.read_bytes() for name, path in font_files("sans").items()}
    styles = (
        templates.render(f"styles/{name}.css.j2", report=chapter.report) for name in ("tiles", "chapter")
    )
    files["assets/chapter.css"] = "\n".join(styles).encode("utf-8")
    inner = ""
    if name := chapter.report.logo:
        path = logo_path(materials, folder)
        files[f"assets/institution{path.suffix.lower()}"] = content = path.read_bytes()
        inner = f"data:{_LOGO_TYPES[Path(name).suffix.lower()]};base64,{base64.b64encode(content).decode()}"
    files["assets/logo.svg"] = templates.render("logo.svg.j2", report=chapter.report, picture=inner).encode(
        "utf-8"
    )
    return files


def logo_address(report: ReportSettings) -> str | None:
    """Where the institution's logo is among the outputs, if it has one."""
    return report.logo and f"assets/institution{Path(report.logo).suffix.lower()}"


def logo_path(materials: Materials, folder: Folder) -> Path:
    path = materials.files[materials.definition.report.logo or ""].resolve()
    if not (
        path.is_file() and path.is_relative_to(folder.root.resolve()) and path.suffix.lower() in _LOGO_TYPES
    ):
        fix = "Put an SVG, PNG or JPEG file in data/, and give its name."
        raise UserError(Problem(DEFINITION_FILE, "report.logo", "There is no such picture in data/.", fix))
    return path
