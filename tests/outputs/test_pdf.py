"""The PDF on computers that are set up otherwise than this one."""

import ctypes.macholib.dyld
import io
import logging
import mimetypes
import os
import sys

import pytest

from reporter.outputs import pdf
from tests.support import pdf_pages, refusal, write

STYLE = b'body::before { content: "DRAFT" }'


def page(stylesheet):
    return f'<html lang="en"><link rel="stylesheet" href="{stylesheet}"><p>Text'.encode()


def test_the_styles_hold_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".css", "application/x-css")
    made = pdf.to_pdf({"report.html": page("print.css"), "print.css": STYLE})
    assert "DRAFT" in pdf_pages(io.BytesIO(made.content))[0]


@pytest.mark.parametrize("silenced", [False, True])
@pytest.mark.parametrize("link", ["print.txt", "data:text/css;base64,A"])
def test_a_stylesheet_that_fails_is_an_error(monkeypatch, link, silenced):
    monkeypatch.setattr(logging.getLogger("weasyprint"), "disabled", silenced)
    found = refusal(pdf.to_pdf, {"report.html": page(link), "print.txt": STYLE})
    assert "stylesheet" in found and link in found


@pytest.fixture
def look_for_pango(monkeypatch):
    assert pdf.missing_pango() is None

    def look(platform, **environment):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            patch.setattr(os, "environ", environment)
            pdf.missing_pango.__wrapped__()
        return environment

    return look


@pytest.mark.skipif(sys.platform == "win32", reason="a drive's colon would split the path")
def test_homebrews_pango_is_found_on_macos(look_for_pango, tmp_path):
    """`dyld_find` is the search that WeasyPrint falls back on there."""
    write(tmp_path / "lib/libpango-1.0.dylib", "")
    environment = look_for_pango("darwin", HOMEBREW_PREFIX=str(tmp_path))
    found = ctypes.macholib.dyld.dyld_find("libpango-1.0.dylib", env=environment)
    assert found == str(tmp_path / "lib/libpango-1.0.dylib")
    path = look_for_pango("darwin", DYLD_FALLBACK_LIBRARY_PATH="/mine")["DYLD_FALLBACK_LIBRARY_PATH"]
    assert path.startswith("/mine:/opt/homebrew/lib:/usr/local/lib:")


def test_windows_needs_no_variable_and_survives_a_stale_one(look_for_pango):
    assert "mingw-w64-ucrt-x86_64-pango" in pdf._INSTALL["win32"] and "setx" not in pdf._INSTALL["win32"]
    assert look_for_pango("win32") == {}
    assert look_for_pango("win32", WEASYPRINT_DLL_DIRECTORIES=r"C:\msys64\mingw64\bin") == {
        "WEASYPRINT_DLL_DIRECTORIES": r"C:\msys64\mingw64\bin;C:\msys64\ucrt64\bin"
    }
