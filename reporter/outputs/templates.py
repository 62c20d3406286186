"""Finds and fills the templates. A file in the report's `templates/` overrides the packaged one."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

from jinja2 import (
    BaseLoader,
    BytecodeCache,
    Environment,
    StrictUndefined,
    TemplateError,
    TemplateNotFound,
)
from jinja2.bccache import Bucket
from jinja2.sandbox import SandboxedEnvironment

from reporter.definition.toml_file import read_text
from reporter.design.colours import ink_on, readable
from reporter.design.scale import GRADE_FILLS, GRADE_INKS
from reporter.document.commentary import line_of
from reporter.document.escaping import as_markdown_text
from reporter.errors import Problem, UserError
from reporter.outputs.wording.blocks import KeptLines, as_value, grade_cell, ref
from reporter.outputs.wording.filters import filters
from reporter.toolkit.bundle import bundled
from reporter.toolkit.terms import term

WORDING, LEGACY = "chapter/", "legacy/"
_ORDINARY_WORDS = "chapter/ordinary-words.txt"
_MISTAKES = (TemplateError, ArithmeticError, LookupError, TypeError, ValueError, RecursionError)


class Compiled(BytecodeCache):
    """Keeps each template's code while the program runs, so that a preview compiles only what was saved."""

    def __init__(self) -> None:
        self._code: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self._code.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.checksum, bucket.code


_COMPILED = {kind: Compiled() for kind in ("wording", "md", "html", "other")}


class Templates(BaseLoader):
    def __init__(self, overrides: Path) -> None:
        self.folders = [overrides, bundled() / "templates", bundled() / "templates" / LEGACY]
        self._environments = {
            "wording": self._environment(
                "wording", autoescape=True, finalize=as_value, extensions=[KeptLines]
            ),
            "md": self._environment("md", autoescape=True, finalize=as_markdown_text),
            "html": self._environment("html", autoescape=True),
            "other": self._environment("other", autoescape=False),
        }
        lines = self.text(_ORDINARY_WORDS).splitlines()
        ordinary = {word for line in lines for word in line.partition("#")[0].split()}
        self._environments["wording"].filters |= filters(ordinary)
        self._environments["wording"].globals |= {"grade": grade_cell, "ref": ref}

    def render(self, name: str, /, **context: Any) -> str:
        """Every value is escaped for the kind of file that the template's name gives."""
        with self.blamed():
            return self._environment_of(name).get_template(name).render(context)

    def macros(self, name: str, /, **context: Any) -> Any:
        """A copy that was made before a macro was added gets that one from the packaged template."""
        environment, found = self._environment_of(name), {}
        if self.is_copied(name):
            packaged = (self.folders[1] / name).read_text(encoding="utf-8")
            found = vars(environment.from_string(packaged).make_module(context))
        with self.blamed():
            return SimpleNamespace(**found | vars(environment.get_template(name).make_module(context)))

    def text(self, name: str) -> str:
        """A file that is used as it is, such as a stylesheet."""
        for folder in self.folders:
            if ".." not in name and (folder / name).is_file():
                return read_text(folder / name, f"templates/{name}")
        raise TemplateNotFound(name)

    def has(self, name: str) -> bool:
        return any((folder / name).is_file() for folder in self.folders)

    def is_copied(self, name: str) -> bool:
        return (self.folders[0] / name).is_file()

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        return self.text(template), template, None

    @contextmanager
    def blamed(self, suspect: str = "") -> Iterator[None]:
        """Turns a failure in one of the report's own templates into a `UserError`.

        That is the innermost in the traceback or, with none there, the `suspect`. A packaged one's is a bug.
        """
        try:
            yield
        except (*_MISTAKES, AttributeError) as error:
            frames = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
            names = [name for name in [suspect, *frames] if name.endswith(".j2")]
            ours = next((name for name in reversed(names) if (self.folders[0] / name).is_file()), None)
            if not ours:
                raise
            message = f"The template fails: {getattr(error, 'message', None) or error}."
            fix = "Mend it, or delete it to use the packaged one."
            raise UserError(
                Problem(f"templates/{ours}", f"line {line_of(error, ours)}", message, fix)
            ) from None

    def _environment_of(self, name: str) -> Environment:
        kind = "wording" if name.startswith(WORDING) else name.split(".")[-2]
        return self._environments.get(kind, self._environments["other"])

    def _environment(self, kind: str, **options: Any) -> Environment:
        environment = SandboxedEnvironment(
            loader=self,
            bytecode_cache=_COMPILED[kind],
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            **options,
        )
        environment.filters["css_text"] = lambda text: (
            '"' + "".join(f"\\{ord(sign):06x}" for sign in text) + '"'
        )
        environment.globals |= {"term": term, "ink_on": ink_on, "readable": readable}
        environment.globals |= {
            "grade_names": {grade: term(f"grades.{grade}") for grade in GRADE_FILLS},
            "grade_fills": GRADE_FILLS,
            "grade_inks": GRADE_INKS,
        }
        return environment
