"""An explorer, made again from its description as an exported page makes it."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from view_tools import ARMS, Drawn, Driven

import robokit as rk
from robokit.views.controller import Controller
from robokit.views.layer import Layer
from robokit.views.layer_lookup import LAYERS
from robokit.views.outputs import WIDGET
from robokit.views.shapes import moved, xy
from robokit.views.svg import to_svg

TWO_LINKS, STANFORD = ARMS["2R"], ARMS["Stanford"]
STORED = Path(__file__).parent / "explorer_format_1.json"
MOVE = {"control": 1, "value": 35}


@pytest.fixture(autouse=True)
def no_png(monkeypatch):
    monkeypatch.setitem(sys.modules, "robokit.views.still", None)


def noted(explorer):
    return explorer._repr_mimebundle_()[1]["robokit"]


def check_made_again(arm, **options):
    copy = Controller.from_json(text := noted(rk.explore(arm, **options))["explorer"])
    view = Driven(arm, **options)
    assert copy.handle([]) == view.frame
    assert copy.handle([MOVE]) == view.send(MOVE).frame
    json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize("arm", [TWO_LINKS, pytest.param(STANFORD, marks=pytest.mark.full)])
def test_every_layer_comes_out_the_same(arm, layer):
    check_made_again(arm, layers=layer)


LINE = rk.line([1.2, 0.3], [0.5, 1])
ODD = {
    "screws": (rk.Arm.from_screws(rk.ur5().pose([0] * 6), rk.screws(rk.ur5())), {}),
    "a base": (rk.Arm.from_dh(STANFORD.dh, base=rk.transform(translation=[0, 1, 2])), {}),
    "labels": (STANFORD, {"layers": "dimensions", "labels": {0.154: "d₂"}, "poses": {}}),
    "poses": (TWO_LINKS, {"q": np.array([0, 1]), "poses": {"a": (1, 2)}, "rows": ("vx", "wz")}),
    "a path": (TWO_LINKS, {"layers": {"tracking"}, "path": LINE, "zoom": np.float32(0.5)}),
    "a law": (TWO_LINKS, {"layers": "tracking", "path": LINE.timed(rk.quintic(0, 1, 2))}),
    "SymPy": (
        rk.Arm.from_dh([rk.Revolute(), rk.Revolute(alpha=sympy.pi / 2, a=sympy.Rational(1, 3))]),
        {"q": sympy.Matrix([0, sympy.pi / 4]), "layers": "frames"},
    ),
}


@pytest.mark.parametrize(("arm", "options"), ODD.values(), ids=ODD)
def test_any_arm_and_any_option_of_ours_comes_out_the_same(arm, options):
    check_made_again(arm, **options)


def test_a_q_that_was_set_comes_along():
    explorer = rk.explore(TWO_LINKS)
    explorer.q = [1, 2]
    assert Controller.from_json(noted(explorer)["explorer"]).picture.q.tolist() == [1, 2]


def test_code_from_the_notebook_keeps_a_still_and_says_why(monkeypatch):
    monkeypatch.setitem(LAYERS, "mine", None)

    class Mine(Layer, name="mine"):
        def draw(self, now, stage, panel):
            pass

    assert "layer Mine" in noted(rk.explore(TWO_LINKS, layers="mine"))["still_because"]
    explorer = rk.explore(TWO_LINKS, layers="compare", compare=lambda q: q)
    assert "option compare" in noted(explorer)["still_because"]


def test_a_stored_description_opens_with_numpy_alone_and_a_newer_one_is_refused():
    program = """if True:
        import sys
        sys.modules.update(dict.fromkeys("sympy matplotlib PIL IPython anywidget".split()))
        from robokit.views.controller import Controller
        print(ascii(Controller.from_json(sys.stdin.read()).handle([{"control": 2, "value": 4}])))
    """
    text = STORED.read_text("utf-8")
    output = subprocess.check_output([sys.executable, "-c", program], input=text, text=True)
    assert "<image" in output and "'label': 'bent'" in output
    end = re.search(r"tip = \((.*?)\)", output)[1]
    assert np.array(end.split(","), dtype=float) == pytest.approx([0.5, 1], abs=0.01)
    with pytest.raises(ValueError, match="newer robokit"):
        Controller.from_json(text.replace('"format":1', '"format":2'))


@pytest.mark.parametrize("layer", ["columns", "ellipsoid", "force", "singular_map", "frames"])
@pytest.mark.parametrize("arm", [TWO_LINKS, STANFORD], ids=["2R", "Stanford"])
def test_round_off_changes_no_byte(arm, layer):
    """Another machine's sines and sums differ from ours in their last digits."""
    for q in np.radians([[0, 0, 30, 0, 0, 0], [90, 90, 30, 0, 90, 0], [20, 60, 40, 0, 45, 0]]):
        pictures = set()
        for error in (0, 4e-16, -4e-16):
            rows = [replace(row, a=row.a * (1 + error), d=row.d * (1 - error)) for row in arm.dh]
            other = rk.Arm.from_dh(rows, tool=arm.tool)
            pictures.add(to_svg(Drawn(other, q[: arm.n] + error, layer).scene))
        assert len(pictures) == 1, q


def test_there_is_no_minus_zero():
    scene = Drawn(TWO_LINKS).scene
    shapes = [moved(x, -x.points.reshape(-1, 2)[0] - xy(0.01, 1e-3)) for x in scene.stage]
    assert "-0.0" not in to_svg(scene._replace(stage=shapes))


def test_with_no_matplotlib_a_cell_gets_a_still_and_then_a_widget_that_colab_can_load(monkeypatch):
    output = SimpleNamespace(
        enable_custom_widget_manager=lambda: None, _widgets=SimpleNamespace(_installed_url="m.js")
    )
    monkeypatch.setitem(sys.modules, "google.colab.output", output)
    shown = []
    monkeypatch.setattr(
        "IPython.display.display", lambda data, metadata, raw: shown.append((data, metadata))
    )
    rk.explore(TWO_LINKS, layers="singular_map")._ipython_display_()
    (still, _), (widget, metadata) = shown
    assert set(still) == {"text/html", "text/plain"} and set(widget) == {WIDGET}
    assert metadata[WIDGET]["colab"]["custom_widget_manager"] == {"url": "m.js"}
