"""The main job, as a student does it: open the course, move an arm, do the lab, get a mark."""

import sys
from urllib.parse import urlparse

import pytest
from notebook_tools import LAB, Work
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(start_lab, tmp_path_factory):
    return start_lab(
        tmp_path_factory.mktemp("home"), command=[sys.executable, "-m", "robokit", "lab"]
    )


def test_it_opens_on_the_contents_page_on_loopback_with_a_token(server, browser):
    assert urlparse(server.url).hostname == "127.0.0.1"
    page = browser.new_page()
    assert page.request.get(f"{server.url}api/contents").status == 403
    page.goto(f"{server.url}?token={server.token}")
    page.get_by_role("link", name="Lab 01: Differential motion").click(timeout=60_000)
    expect(page.get_by_role("heading", name="Lab 01: Differential motion")).to_be_visible()
    page.close()


def test_a_slider_moves_the_arm_in_the_lecture(server, open_notebook):
    lecture = open_notebook(server, f"lectures/{LAB}.ipynb")
    output = lecture.output(lecture.index_of("rk.explore("))
    expect(output.locator("img")).to_be_attached()  # Before any run, a still picture.
    lecture.run_all()
    picture = output.locator("svg").first
    expect(picture).to_be_visible()
    before = picture.inner_html()
    output.get_by_role("slider").nth(1).press("End")
    expect(picture).not_to_have_js_property("innerHTML", before)
    assert lecture.errors() == []


def test_a_transposed_jacobian_is_named_and_then_mended(server, open_notebook):
    lab = open_notebook(server, f"exercises/{LAB}.ipynb")
    answer, summary = lab.index_of("def planar_jacobian"), lab.index_of("lab.summary()")
    lab.run_all()
    expect(lab.output(summary)).to_contain_text("0/20")
    assert lab.errors() == []

    right = Work().source("def planar_jacobian")
    for source, words in [(right + ".T", "Jacobian transposed"), (right, "✓ Right")]:
        editor = lab.cell(answer).locator(".cm-content")
        editor.click()
        editor.press("ControlOrMeta+a")
        lab.page.keyboard.insert_text(source)
        lab.page.keyboard.press("Shift+Enter")
        lab.run_cell(answer + 1)
        expect(lab.output(answer + 1)).to_contain_text(words)
    lab.run_cell(summary)
    expect(lab.output(summary)).to_contain_text("3/20")
