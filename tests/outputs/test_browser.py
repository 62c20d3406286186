"""The built site in Chromium, served on loopback under a sub-path."""

import http.server
import os
import re
import shutil
import threading
from codecs import BOM_UTF8
from functools import partial
from urllib.parse import urldefrag

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support import grades, message_of, output

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on the PATH"
)
# axe is slow on long tables, and these pages hold no kind of element that the others lack.
MORE_OF_THE_SAME = ("banking", "exposure", "economy", "models", "methods", "data")
MORE_OF_THE_SAME += ("papers", "track-record", "early-warning", "outlook")
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(jamaica):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=jamaica)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        made = playwright.chromium.launch(executable_path=CHROMIUM, args=[LOOPBACK_ONLY])
        yield made
        made.close()


@pytest.fixture
def open_page(browser, site):
    """Any console error, failed load or request beyond the site fails the test."""
    faults, contexts = [], []

    def opened(name, **options):
        contexts.append(browser.new_context(**{"viewport": DESKTOP} | options))
        contexts[-1].on("request", lambda request: request.url.startswith(site) or faults.append(request.url))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        if name:
            page.goto(site + name)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not faults


def serious_findings(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [(v["id"], v["nodes"][0]["html"][:200]) for v in found if v["impact"] in ("serious", "critical")]


def test_the_pages_are_accessible_and_every_link_leads_somewhere(open_page, site, jamaica):
    page, links, anchors = open_page(""), set(), {}
    for path in sorted((jamaica / "site").glob("*.html")):
        page.goto(site + path.name)
        if not any(name in path.name for name in MORE_OF_THE_SAME):
            assert serious_findings(page) == [], path.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.locator(".figure-exhibit").count() == page.locator(".figure-exhibit a.data").count()
        links |= set(page.evaluate("[...document.links].map(link => link.href)"))
        anchors[site + path.name] = page.evaluate(
            "[...document.querySelectorAll('[id]')].map(node => node.id)"
        )
    for address, anchor in map(urldefrag, links):
        assert address.startswith(site) and (jamaica / "site" / address.removeprefix(site)).is_file(), address
        assert not anchor or anchor in anchors[address], (address, anchor)


@pytest.mark.parametrize("name", ["index.html", "01-market-stress.html"])
def test_dark_mode_is_readable(open_page, name):
    page = open_page(name, color_scheme="dark")
    expect(page.locator("body")).to_have_attribute("data-md-color-scheme", "slate")
    page.wait_for_timeout(400)
    assert serious_findings(page) == []


def test_search_finds_a_term(open_page):
    page = open_page("index.html")
    page.locator(".md-search__input").press_sequentially("centrality", delay=30)
    expect(page.locator(".md-search-result__list")).to_contain_text("Fragile episodes", timeout=20_000)


def test_a_chart_answers_the_pointer_the_keyboard_and_the_range_buttons(open_page, jamaica):
    chart = open_page("01-market-stress.html").locator("#exhibit-jfsi")
    readout, drawing = chart.locator(".readout"), chart.locator("svg")
    expect(readout).to_contain_text(
        f"September 2026: {grades(output(jamaica))['jfsi']['value']:.2f}".replace("-", "−")
    )
    drawing.hover(position={"x": 41, "y": 100})
    expect(readout).to_contain_text("February 2003")
    chart.get_by_role("button", name="5 years").click()
    drawing.press("Home")
    drawing.press("ArrowRight")
    expect(readout).to_contain_text("October 2021")


def test_without_scripts_the_picture_stays(open_page):
    expect(
        open_page("01-market-stress.html", java_script_enabled=False).locator("#exhibit-jfsi img")
    ).to_be_visible()


@pytest.mark.parametrize(
    ("link", "start"),
    [
        ("#exhibit-jfsi a.data", BOM_UTF8 + b"period,JFSI"),
        (".downloads >> text=PDF", b"%PDF"),
        ("text=Workbook", b"PK"),
    ],
)
def test_downloads_are_one_click_away(open_page, link, start):
    page = open_page("01-market-stress.html")
    with page.expect_download() as download:
        page.locator(link).first.click()
    assert download.value.path().read_bytes().startswith(start)


def test_a_phone_needs_no_sideways_scrolling_and_can_touch_a_chart(open_page, site, jamaica):
    page = open_page("index.html", viewport=PHONE, has_touch=True, is_mobile=True)
    grade = page.locator(".grades .grade").first.bounding_box()
    assert grade["x"] + grade["width"] <= PHONE["width"]
    for path in (jamaica / "site").glob("*.html"):
        page.goto(site + path.name)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path.name
    page.goto(site + "02-banking.html")
    page.locator("#exhibit-afsi svg").tap(position={"x": 41, "y": 100})
    expect(page.locator("#exhibit-afsi .readout")).to_contain_text("2005Q1")


def test_the_email_fits_a_phone_and_uses_only_what_outlook_can_show(open_page, jamaica):
    html = message_of((output(jamaica) / "summary.eml").read_bytes()).get_body(("html",)).get_content()
    assert not re.search("flex|grid|<svg|<style|data:image", html) and html.count('src="cid:') == 1
    page = open_page("", viewport=PHONE)
    page.set_content(re.sub('src="cid:[^"]*"', "", html))
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
