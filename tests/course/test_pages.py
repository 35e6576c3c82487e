"""The front page, the lectures' pages and their slides: ours, and a lecturer's untidy own."""

import base64
import io
import re

import nbformat
import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from notebook_tools import ROOT, write_files

from robokit.staff.course.slides import mark_slides, presented
from robokit.staff.site.pages import Live, site_pages

LIVE = Live(
    head=lambda root: f'<meta name="root" content="{root}">',
    explorer=lambda x: '<p><input type="range"></p>' if "image/png" in x.data else None,
    opens=lambda path: f"lab/index.html?path={path}&x",
    topics=lambda _: {},
)
FILES = {
    "exercises/mine.ipynb": b"{}",
    "exercises/practice.ipynb": b"{}",
    "exercises/quiz.ipynb": nbformat.writes(
        new_notebook(cells=[new_markdown_cell("# A <quiz>")])
    ).encode(),
}

# Shows each slide with all its answers, and lists what is wrong with it.
FAULTS = """() => [...document.querySelectorAll('.slide')].flatMap((slide, i) => {
  document.querySelector('.current').classList.remove('current');
  slide.classList.add('current');
  for (const x of slide.querySelectorAll('.later')) x.classList.remove('later');
  const faults = [], floor = slide.querySelector('footer').getBoundingClientRect().top;
  if (!slide.querySelector('h1, h2').textContent.trim()) faults.push('no title');
  for (const block of slide.querySelectorAll('.body > *')) {
    const box = block.getBoundingClientRect(), isPicture = block.matches('.picture');
    const wide = !isPicture && block.scrollWidth > block.clientWidth + 2;
    if (box.top < 0 || box.bottom > floor || box.right > 1280 || wide) faults.push('runs off');
    if (isPicture && box.height < 330) faults.push('small picture');
    const size = parseFloat(getComputedStyle(block.querySelector('pre') ?? block).fontSize);
    if (size * block.currentCSSZoom < 18) faults.push('small text');
  }
  return faults.map(fault => `${i + 1}: ${fault}`);
})"""


def png():
    file = io.BytesIO()
    Figure(figsize=(4, 2)).savefig(file, format="png")
    return base64.b64encode(file.getvalue()).decode()


def untidy_lecture():
    def marked(text, kind):
        return new_markdown_cell(text, metadata={"slideshow": {"slide_type": kind}})

    picture = new_output("display_data", {"image/png": png(), "text/plain": '"><b>'})
    printed = new_output("stream", text="".join(f"printed{i}\n" for i in range(50)))
    return new_notebook(
        cells=[
            new_markdown_cell("# Cams & <gears>\n\nHow a cam lifts a [rod](rod.csv)."),
            new_markdown_cell("## Lift\n\nTurn it. **Which way does it go?**"),
            new_code_cell("arm = rk.planar(1, 1)"),
            new_code_cell("rk.explore(arm)", outputs=[picture]),
            new_markdown_cell(
                "Upwards.\n\nSee [lab](../exercises/mine.ipynb#top), [this](mine.ipynb)."
            ),
            new_markdown_cell(
                "Guess?\n\n<details><summary>Answer</summary>Loose *text*.</details>"
            ),
            marked("For my eyes", "notes"),
            new_markdown_cell("## Too much\n\n" + " ".join(f"Say word{i}." for i in range(300))),
            new_markdown_cell("\n".join(f"1. item{i}" for i in range(40))),
            new_markdown_cell("|head|\n|-|\n" + "\n".join(f"|row{i}|" for i in range(40))),
            new_code_cell("\n".join(f"line{i} = 1" for i in range(60)), outputs=[printed]),
            new_code_cell(f"long = {list(range(90))}"),
            new_markdown_cell("$$" + " = ".join(f"x_{{{i}}} + y" for i in range(40)) + "$$"),
            new_markdown_cell("![](attachment:a.png)", attachments={"a.png": {"image/png": png()}}),
            marked("Alone", "subslide"),
            marked("Later", "fragment"),
        ]
    )


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    lectures = {x.stem: nbformat.read(x, 4) for x in sorted(ROOT.glob("lectures/*.ipynb"))}
    return write_files(tmp_path_factory.mktemp("ours"), site_pages(lectures, {}))


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    pages = site_pages({"mine": untidy_lecture()}, FILES, LIVE)
    return write_files(tmp_path_factory.mktemp("theirs"), pages)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720}, offline=True, has_touch=True)
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert errors == []


def open_slides(page, path, place=""):
    page.goto(path.as_uri() + place)
    page.wait_for_selector(".current")


def place(page):
    return page.evaluate("location.hash")


def test_the_front_page_says_what_each_chapter_teaches(ours):
    front = (ours / "index.html").read_text("utf-8")
    aims = re.findall(r'class="teaches"><p>([A-Z].{40,})', front)
    assert len(set(aims)) == len([*ROOT.glob("lectures/*.ipynb")])
    assert "only in this browser" not in front


def test_a_live_front_page_has_an_arm_and_a_lecturers_own_notebooks(theirs):
    front = (theirs / "index.html").read_text("utf-8")
    for part in ["Cams &amp; &lt;gears&gt;", "How a cam lifts a rod.", "A &lt;quiz&gt;", "<input"]:
        assert part in front
    assert "only in this browser" in front
    for path in FILES:
        assert f'href="lab/index.html?path={path}&amp;x"' in front


@pytest.mark.parametrize("folder", ["lectures", "slides"])
def test_links_in_a_lecture_lead_to_pages_and_to_live_labs(theirs, folder):
    html = (theirs / folder / "mine.html").read_text("utf-8")
    for link in ["../lectures/rod.csv", "../lab/index.html?path=exercises/mine.ipynb&amp;x#top"]:
        assert f'href="{link}"' in html
    assert 'href="mine.html"' in html and 'id="Too-much"' in html and 'content="../"' in html
    assert ("For my eyes" in html) == (folder == "lectures")


def test_a_built_lecture_breaks_where_its_author_said_and_not_where_we_guessed():
    cells = [new_markdown_cell("word " * 200) for _ in range(4)]
    cells[1].metadata.slideshow = {"slide_type": "subslide"}
    mark_slides(cells)
    assert cells[3].metadata.slideshow["slide_type"] == "subslide"
    built = nbformat.from_dict({"robokit": {"edition": "1"}})
    assert [kind for _, kind in presented(cells, built)] == ["-", "slide", "-", "-"]


@pytest.mark.browser
def test_our_slides_fit_and_each_question_is_with_its_arm_and_its_answer(ours, page):
    apart = """xs => xs
      .filter(x => !x.previousElementSibling?.textContent.includes('?')
        || !(x.nextElementSibling?.dataset.step > x.dataset.step))
      .map(x => x.closest('.slide').querySelector('footer').textContent)"""
    faults = []
    for path in sorted(ours.glob("slides/*.html")):
        open_slides(page, path)
        faults += [f"{path.stem} {x}" for x in page.evaluate(FAULTS)]
        assert page.locator(".arm").count() >= 2
        faults += page.locator(".arm").evaluate_all(apart)
    assert faults == []


@pytest.mark.browser
def test_what_is_too_long_is_split_and_nothing_is_lost(theirs, page):
    open_slides(page, theirs / "slides/mine.html")
    assert page.evaluate(FAULTS) == []
    text = page.locator("main").text_content()
    for word, count in {"word": 300, "item": 40, "row": 40, "line": 60, "printed": 50}.items():
        assert re.findall(rf"{word}(\d+)", text) == [str(i) for i in range(count)]
    assert page.locator("ol").evaluate_all(
        "xs => xs.every(x => x.firstElementChild.textContent === `item${x.start - 1}`)"
    )
    assert page.locator("table").count() == page.locator("thead").count() > 1
    assert page.locator(".answer[data-label=Answer]").text_content().startswith("Loose")
    page.keyboard.press("End")
    assert page.locator(".slide").last.locator(".body > *").all_text_contents() == [
        "Alone",
        "Later",
    ]


@pytest.mark.browser
def test_keys_and_clickers_turn_the_slides_and_a_reload_keeps_the_place(theirs, page):
    open_slides(page, theirs / "slides/mine.html", "#2")
    answer = page.get_by_text("Upwards.")
    pairs = ["ArrowRight ArrowLeft", "ArrowDown ArrowUp", "PageDown PageUp", "Space Shift+Space"]
    for on, back in map(str.split, pairs):
        page.locator("input").click()
        assert answer.is_hidden()
        page.keyboard.press(on)
        assert answer.is_visible() and page.get_by_text("Which way").is_visible()
        page.keyboard.press(back)
    for key in "bB.":
        page.keyboard.press(key)
        assert (
            page.evaluate("getComputedStyle(document.body, '::after').backgroundColor")
            == "rgb(0, 0, 0)"
        )
        page.keyboard.press("PageDown")
        assert place(page) == "#2" and page.locator(".black").count() == 0
    page.keyboard.press("PageDown")
    page.reload()
    answer.wait_for()
    page.keyboard.press("End")
    assert page.get_by_text("Later").is_visible()
    page.keyboard.press("Home")
    assert place(page) == "#1"
    page.keyboard.press("F5")
    page.wait_for_function("document.fullscreenElement")
    page.keyboard.press("f")
    page.wait_for_function("!document.fullscreenElement")


@pytest.mark.browser
def test_a_slider_reached_by_tab_keeps_its_arrows_and_a_swipe_turns_the_slide(theirs, page):
    open_slides(page, theirs / "slides/mine.html", "#2")
    for key in ["Tab", "ArrowRight", "PageDown"]:
        page.keyboard.press(key)
    assert (page.locator("input").input_value(), place(page)) == ("51", "#2.1")
    touch = page.context.new_cdp_session(page)
    for kind, points in [("Start", [900]), ("Move", [700]), ("Move", [500]), ("End", [])]:
        event = {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": 50} for x in points]}
        touch.send("Input.dispatchTouchEvent", event)
    page.wait_for_function("location.hash === '#3'")


@pytest.mark.browser
def test_a_page_prints_with_its_answers_and_slides_print_one_to_a_sheet(theirs, page):
    page.goto((theirs / "lectures/mine.html").as_uri())
    is_shown = "x => x.offsetHeight > 2 * x.firstElementChild.offsetHeight"
    assert not page.locator("details").evaluate(is_shown)
    page.emulate_media(media="print")
    assert page.locator("details").evaluate(is_shown)
    page.emulate_media(media="null")
    open_slides(page, theirs / "slides/mine.html")
    sheets = re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))
    assert len(sheets) == page.locator(".slide").count()


@pytest.mark.browser
def test_no_page_scrolls_sideways_on_a_phone(ours, theirs, page):
    page.set_viewport_size({"width": 390, "height": 800})
    for path in [ours / "index.html", *ours.glob("lectures/*.html"), *theirs.rglob("*.html")]:
        page.goto(path.as_uri())
        page.wait_for_selector(".current" if path.parent.name == "slides" else "h1")
        assert page.evaluate("document.documentElement.scrollWidth") == 390, path
        assert page.locator("img").evaluate_all("xs => xs.every(x => x.naturalWidth > 300)")
