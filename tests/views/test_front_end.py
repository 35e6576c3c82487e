"""explorer.js on a bare page, with this process as its Python: phones, keys and the play button."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from view_tools import ARMS, Driven

from robokit.views.outputs import script, stylesheet

pytestmark = pytest.mark.browser

TWO_LINKS, STANFORD = ARMS["2R"], ARMS["Stanford"]
PHONE = {"viewport": {"width": 390, "height": 664}, "is_mobile": True, "has_touch": True}
PAGE = """<!doctype html><meta name="viewport" content="width=device-width">
<style>{}</style><main></main><div style="height:2000px"></div>"""
MOUNT = """async ([source, frame]) => {
    const file = new Blob([source], { type: "text/javascript" });
    const { mount } = await import(URL.createObjectURL(file));
    Object.assign(window, { busy: 0, leaked: [] });
    addEventListener("keydown", ({ key }) => leaked.push(key));
    mount(document.querySelector("main"), frame, (events) => {
        busy += 1;
        return answer(events).finally(() => setTimeout(() => (busy -= 1)));
    });
}"""


class Page(Driven):
    def __init__(self, context, arm, **options):
        super().__init__(arm, **options)
        self.page, self.events = context.new_page(), []
        self.page.expose_function("answer", self.answer)
        self.page.set_content(PAGE.format(stylesheet()))
        self.page.evaluate(MOUNT, [script(), self.frame])

    def answer(self, events):
        self.events += events
        return self.send(*events).frame

    def settle(self):
        self.page.wait_for_function("!busy")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def box(self, selector):
        return self.page.locator(selector).first.bounding_box()

    def swipe(self, selector, by):
        box, finger = self.box(selector), self.page.context.new_cdp_session(self.page)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        for share in np.linspace(0, 1, 7):
            points = [{"x": x + share * by[0], "y": y + share * by[1]}]
            kind = "touchMove" if share else "touchStart"
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        self.page.evaluate("new Promise(requestAnimationFrame)")
        self.settle()


@pytest.fixture
def desk(browser):
    with browser.new_context() as context:
        yield context


@pytest.fixture
def phone(browser):
    with browser.new_context(**PHONE) as context:
        yield context


@pytest.mark.parametrize(
    ("arm", "layers"),
    [(STANFORD, "columns ellipsoid force"), (STANFORD, "dimensions"), (TWO_LINKS, "iterates")],
)
def test_on_a_phone_the_readout_is_under_the_arm_and_can_be_read(phone, arm, layers):
    view = Page(phone, arm, layers=layers)
    assert view.page.evaluate("document.documentElement.scrollWidth") == 390
    sizes = "all => all.map(x => x.getAttribute('font-size') * x.getScreenCTM().a)"
    assert min(view.page.locator(".robokit-stage text.bold").evaluate_all(sizes)) > 12
    if layers != "dimensions":
        stage, readout = view.box(".robokit-stage"), view.box(".robokit-readout")
        assert readout["y"] >= stage["y"] + stage["height"]
        assert min(view.page.locator(".robokit-readout text").evaluate_all(sizes)) > 12
        assert view.box(".robokit-stage > [data-grip]")["width"] >= 44


def test_a_finger_moves_a_grip_turns_the_view_and_still_scrolls_the_page(phone):
    view = Page(phone, STANFORD, layers="force", force=[0, 0, -10])
    picture, q = view.controller.picture, view.q
    view.swipe("[data-grip=force]", (0, -30))
    assert view.control("Fz")["value"] > -9 and not picture.is_held
    azimuth = picture.view[0]
    view.swipe("[data-grip=stage]", (100, 0))
    assert picture.view[0] < azimuth - 0.5
    assert view.page.evaluate("scrollY") == 0
    view.swipe("[data-grip=stage]", (0, -120))
    view.page.wait_for_function("scrollY > 50")
    assert view.q.tolist() == q.tolist()


def test_the_keyboard_alone_turns_the_view_moves_a_target_and_types_a_value(desk):
    view = Page(desk, STANFORD, layers="iterates")
    picture = view.controller.picture
    azimuth, elevation = picture.view
    view.press("Tab", "ArrowRight", "ArrowRight", "ArrowDown")
    assert_allclose(picture.view, (azimuth - 0.16, elevation + 0.08))
    before = picture.layers[0].target.point
    view.press("Tab", "ArrowUp", "ArrowUp")
    moved = picture.camera.along(picture.layers[0].target.point - before)
    assert_allclose(moved, (0, -20), atol=1)
    view.press("Tab", "Enter", "4", "5", ".", "5", "Enter")
    assert np.degrees(view.q[0]) == pytest.approx(45.5)
    assert view.page.evaluate("[leaked, scrollY]") == [["Tab"], 0]  # The one that came in.


def test_a_clickers_keys_pass_through_and_move_no_slider(desk):
    view = Page(desk, TWO_LINKS)
    view.page.get_by_role("slider").first.focus()
    view.press("PageDown", "PageUp", "Escape", "ArrowRight")
    assert view.page.evaluate("leaked") == ["PageDown", "PageUp", "Escape", "ArrowRight"]
    assert view.events == []


def test_play_begins_at_the_beginning_unless_the_user_chose_a_time(desk):
    view = Page(desk, TWO_LINKS, layers="motion", time=2.01)
    play, pause = (view.page.get_by_role("button", name=name) for name in ("Play", "Pause"))
    view.page.clock.install()
    view.page.clock.pause_at(view.page.evaluate("Date.now()") / 1000 + 600)

    def times_played(milliseconds):
        view.events.clear()
        play.dispatch_event("click")
        view.page.clock.run_for(milliseconds)
        if pause.count():
            pause.dispatch_event("click")
        while view.page.evaluate("busy"):
            view.page.clock.run_for(1)
        return view.events[0]["value"], view.events[-1]["value"]

    assert times_played(1500) == pytest.approx((0, 1), abs=0.06)
    assert times_played(5000) == pytest.approx((1, 4), abs=0.06)
    assert times_played(100)[0] == 0
    view.page.get_by_role("button", name="start").dispatch_event("click")
    while view.page.evaluate("busy"):
        view.page.clock.run_for(1)
    assert times_played(100)[0] == 0


def test_a_failure_is_said_and_the_next_move_works(desk):
    view = Page(desk, TWO_LINKS)
    view.page.evaluate(
        """() => {
            const real = answer;
            window.answer = async () => { window.answer = real; throw new Error("<b>No.") };
        }"""
    )
    view.page.get_by_role("slider").first.focus()
    view.press("ArrowRight")
    assert view.page.get_by_role("status").inner_text() == "<b>No."
    view.press("ArrowRight")
    assert np.degrees(view.q[0]) == pytest.approx(21)
    assert view.page.get_by_role("status").inner_text() == ""


def test_scrolling_past_a_slider_leaves_it_but_a_sideways_drag_or_a_tap_moves_it(phone):
    view = Page(phone, TWO_LINKS, q=[2, 2])  # So the middle of a slider is far from its thumb.
    slider = view.page.get_by_role("slider").first
    before = slider.input_value()
    for by in [(0, -120), (25, -90)]:
        view.page.evaluate("ended = false; onscrollend = () => (ended ||= scrollY > 30); null")
        view.swipe("[type=range]", by)
        view.page.wait_for_function("ended")  # The page glides on for a moment.
        assert view.events == [] and slider.input_value() == before
        view.page.evaluate("scrollTo(0, 0)")
        view.page.screenshot()  # A finger finds its target in what has been painted.
    view.swipe("[type=range]", (-60, 4))
    assert view.q[0] < -1
    slider.tap()
    view.settle()
    assert abs(view.q[0]) < 0.1


@pytest.mark.parametrize("kind", ["range", "number"])
def test_a_wheel_takes_the_focus_from_an_input_so_that_no_browser_steps_it(desk, kind):
    view = Page(desk, TWO_LINKS)
    control = view.page.locator(f"[type={kind}]").first
    control.focus()
    control.hover()
    view.page.mouse.wheel(0, 20)
    view.page.wait_for_function("scrollY > 0 && !document.querySelector(':focus')", timeout=5000)
    assert view.events == []
