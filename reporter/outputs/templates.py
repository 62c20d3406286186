"""Finds and fills the templates. A file in the report's `templates/` overrides the packaged one."""

import re
import traceback
from pathlib import Path
from typing import Any

from jinja2 import (
    BaseLoader,
    Environment,
    StrictUndefined,
    TemplateError,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from reporter.chapter.parts import ref
from reporter.definition.toml_file import read_text
from reporter.design.colours import ink_on, readable
from reporter.design.scale import GRADE_FILLS, GRADE_INKS, GRADE_NAMES
from reporter.errors import Problem, UserError
from reporter.folder import bundled

_MARKDOWN_SIGNS = re.compile(
    r"[\\`*{}\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|(?<!&)#"
    r"|^[-+=:]|(?<=^\d)\.(?= )|(?<=^\d\d)\.(?= )"
)


class Templates(BaseLoader):
    def __init__(self, overrides: Path) -> None:
        self.folders = [overrides, bundled() / "templates"]
        self._environments = {
            "md": self._environment(autoescape=True, finalize=_as_markdown_text),
            "html": self._environment(autoescape=True),
            "other": self._environment(autoescape=False),
        }

    def render(self, name: str, **context: Any) -> str:
        """Every value is escaped for the kind of file that the template's name gives."""
        environment = self._environments.get(name.split(".")[-2], self._environments["other"])
        try:
            return environment.get_template(name).render(context)
        except Exception as error:
            ours = self._failing(error)
            if (
                not isinstance(
                    error, TemplateError | ArithmeticError | TypeError | ValueError | RecursionError
                )
                or not ours
            ):
                raise
            message = f"The template fails: {getattr(error, 'message', None) or error}."
            fix = "Mend it, or delete it to use the packaged one."
            raise UserError(
                Problem(f"templates/{ours}", f"line {line_of(error, ours)}", message, fix)
            ) from None

    def text(self, name: str) -> str:
        """A file that is used as it is, such as a stylesheet."""
        for folder in self.folders:
            if ".." not in name and (folder / name).is_file():
                return read_text(folder / name, f"templates/{name}")
        raise TemplateNotFound(name)

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        return self.text(template), template, None

    def _environment(self, **options: Any) -> Environment:
        environment = SandboxedEnvironment(
            loader=self,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            **options,
        )
        environment.globals |= {"ref": ref, "ink_on": ink_on, "readable": readable}
        environment.globals |= {
            "grade_names": GRADE_NAMES,
            "grade_fills": GRADE_FILLS,
            "grade_inks": GRADE_INKS,
        }
        return environment

    def _failing(self, error: Exception) -> str | None:
        """The innermost of the report's own templates in the traceback. A packaged one's failure is a bug."""
        names = [
            frame.filename
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename.endswith(".j2")
        ]
        return next((name for name in reversed(names) if (self.folders[0] / name).is_file()), None)


def line_of(error: Exception, filename: str) -> int:
    """The line of a template at which it failed."""
    if isinstance(error, TemplateSyntaxError):
        return error.lineno
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == filename
    ]
    return (lines[-1] if lines else None) or 1


def _as_markdown_text(value: Any) -> Markup:
    if isinstance(value, Markup):
        return value
    return Markup(_MARKDOWN_SIGNS.sub(lambda sign: f"&#{ord(sign.group())};", str(escape(value))))
