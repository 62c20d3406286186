import http.client
import re
import socket
import sys
import threading
from urllib.parse import urlsplit

import pytest

from reporter.commands.serve import Preview
from reporter.commands.template import copy_template
from tests.support import edit, refusal, set_values, text_of, write

pytestmark = pytest.mark.usefixtures("no_replay")


@pytest.fixture
def preview(tiny):
    made = Preview(tiny, port=0)
    thread = threading.Thread(target=made.run)
    thread.start()
    yield made
    made.stop.set()
    thread.join()


def get(preview, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(preview.url).netloc, timeout=120)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    return response.status, response.read()


def page_with(preview, words):
    """Follows the page's own reload signal until the words appear."""
    for _ in range(8):
        page = get(preview, "/")[1].decode("utf-8")
        if words in text_of(page):
            return text_of(page)
        get(preview, re.search(r"/\.version\?after=\d+", page).group())
    pytest.fail(f"The preview never showed: {words}")


def test_the_preview_follows_saves_and_survives_mistakes(tiny, preview):
    page_with(preview, "Data cut-off")
    commentary = tiny / "content/2020Q4/overview.md"
    write(commentary, "First thought.")
    page_with(preview, "First thought.")
    write(commentary, "{{ jfis.value }}")
    assert "First thought." in page_with(preview, "overview.md, line 1")
    write(commentary, "Second thought.")
    assert "line 1" not in page_with(preview, "Second thought.")
    set_values(tiny / "data/monthly.csv", "spread", {"2020-12": "oops"})
    page_with(preview, "monthly.csv, line 109")
    set_values(tiny / "data/monthly.csv", "spread", {"2020-12": 9})
    page_with(preview, "5 Significant Financial stress")
    edit(copy_template(tiny, "overview"), "topic: Financial stress", "topic: Strain in markets")
    page_with(preview, "Strain in markets")
    assert get(preview, "/report.pdf")[1].startswith(b"%PDF") and get(preview, "/report.docx")[1].startswith(
        b"PK"
    )
    assert not (tiny / "output").exists()


def test_it_serves_its_own_pages_on_loopback_and_nothing_else(tiny, preview):
    page_with(preview, "Data cut-off")
    assert preview._server.server_address[0] == "127.0.0.1"
    assert get(preview, "/../data/report.toml")[0] == 404
    assert get(preview, "/", Host="elsewhere.example")[0] == 403
    assert "cannot be used" in refusal(Preview, tiny, port=urlsplit(preview.url).port)


def test_on_windows_it_does_not_ask_to_share_a_port(tiny, monkeypatch):
    """There, SO_REUSEADDR binds a port that another program is listening on."""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        server = Preview(tiny, port=0)._server
    with server:
        assert not server.socket.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_a_newly_fetched_file_counts_as_a_change(tiny):
    preview = Preview(tiny, port=0)
    with preview._server:
        before = preview._stamps()
        write(tiny / "data/fetched/oil.csv", "period,value\n")
        assert preview._stamps() != before
