"""Still pictures: `rk.plot`, and what an explorer leaves for a reader with no kernel."""

import re
from base64 import b64decode
from io import BytesIO
from itertools import combinations, product

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from nbconvert import HTMLExporter
from numpy.testing import assert_allclose
from PIL import Image
from view_tools import ARMS, Drawn

import robokit as rk
from robokit.views.layer import Layer
from robokit.views.layer_lookup import LAYERS
from robokit.views.outputs import WIDGET, as_stored
from robokit.views.palette import DARK, LIGHT, joint_colour
from robokit.views.shapes import Shading
from robokit.views.svg import to_svg

TWO_LINKS, STANFORD = ARMS["2R"], ARMS["Stanford"]
both_themes = pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])


@pytest.fixture(autouse=True)
def no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def colours_in(png):
    image = Image.open(BytesIO(png)).convert("RGB")
    return {"#" + bytes(colour).hex() for count, colour in image.getcolors(10**6) if count > 50}


def as_png(figure):
    file = BytesIO()
    figure.savefig(file, format="png")
    return file.getvalue()


@pytest.mark.parametrize("layer", LAYERS)
def test_plot_draws_every_layer(layer):
    seen = colours_in(as_png(rk.plot(STANFORD, layers=layer).figure))
    assert seen & {LIGHT[f"joint2-{tone}{x}"] for tone in ("body", "shade") for x in ("", "-faded")}


def test_a_planar_plot_is_in_metres():
    ax = rk.plot(TWO_LINKS, [0, np.pi / 2])
    centres = [patch.center for patch in ax.patches if hasattr(patch, "center")]
    assert_allclose(np.unique(np.round(centres, 9), axis=0), [(0, 0), (1, 0), (1, 0.8)])
    assert ax.get_aspect() == 1


def test_plot_draws_into_the_axes_given_and_reports_each_one():
    figure = Figure(figsize=(8, 3))
    for ax, elbow in zip(figure.subplots(1, 2), [0, np.pi / 2], strict=True):
        assert rk.plot(TWO_LINKS, [0, elbow], ax=ax) is ax
    assert not plt.get_fignums()
    assert figure._repr_mimebundle_()["text/plain"].splitlines() == [
        "planar 2R: q = (0.000, 0.000); tip = (1.800, 0.000)",
        "planar 2R: q = (0.000, 1.571); tip = (1.000, 0.800)",
    ]


def test_plot_refuses_3d_axes():
    with pytest.raises(TypeError, match="plain 2D Axes"):
        rk.plot(STANFORD, ax=Figure().add_subplot(projection="3d"))


def test_plot_follows_a_dark_style():
    with plt.style.context("dark_background"):
        assert DARK["joint0-body"] in colours_in(as_png(rk.plot(TWO_LINKS).figure))


def test_an_explorers_still_has_true_colours_and_ignores_the_style():
    data, _ = rk.explore(STANFORD, layers="columns")._repr_mimebundle_()
    with plt.style.context("dark_background"):
        again, _ = rk.explore(STANFORD, layers="columns")._repr_mimebundle_()
    assert data["image/png"] == again["image/png"]
    png = b64decode(data["image/png"])
    assert {LIGHT[name] for name in ("paper", "wash", "joint0", "metal-body")} <= colours_in(png)
    assert len(png) < 50_000


def test_exported_html_shows_the_still():
    data, metadata = rk.explore(TWO_LINKS)._repr_mimebundle_()
    widget = {WIDGET: {"model_id": "1"}}
    outputs = [
        nbformat.v4.new_output("display_data", data, metadata=metadata),
        nbformat.v4.new_output("display_data", widget),
    ]
    (stored,) = as_stored(outputs)
    assert set(stored.data) == {"image/png", "text/plain"} and stored.metadata == metadata
    exporter = HTMLExporter(template_name="basic")
    cell = nbformat.v4.new_code_cell(outputs=[stored])
    html, _ = exporter.from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))
    assert data["image/png"] in html and "model_id" not in html


def linear(colour):
    rgb = np.array(to_rgb(colour))
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


@both_themes
def test_every_ink_has_the_contrast_that_wcag_asks_of_text(theme):
    for name in ["ink", "muted", "alert", "accent", *map(joint_colour, range(7))]:
        low, high = sorted(linear(theme[x]) @ (0.2126, 0.7152, 0.0722) for x in (name, "paper"))
        assert (high + 0.05) / (low + 0.05) >= 4.5, name


# Viénot, Brettel and Mollon's dichromats, on linear RGB.
DICHROMATS = {
    "protanopia": [(0.11238, 0.88762, 0), (0.11238, 0.88762, 0), (0.00401, -0.00401, 1)],
    "deuteranopia": [(0.29275, 0.70725, 0), (0.29275, 0.70725, 0), (-0.02234, 0.02234, 1)],
}


def cielab(rgb):
    xyz = np.array([(0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)])
    x, y, z = np.cbrt(xyz @ rgb / xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@both_themes
@pytest.mark.parametrize("eye", DICHROMATS.values(), ids=DICHROMATS)
def test_colour_blind_readers_can_tell_the_first_three_joints_and_neighbours_apart(theme, eye):
    seen = [cielab(np.clip(eye @ linear(theme[joint_colour(i)]), 0, 1)) for i in range(7)]
    for i, j in combinations(range(7), 2):
        if j < 3 or j == i + 1:
            assert np.linalg.norm(seen[i] - seen[j]) > 15, (i + 1, j + 1)


@both_themes
def test_no_joint_shares_a_colour_with_another_or_with_what_layers_draw(theme):
    joints = list(map(joint_colour, range(7)))
    for joint, other in product(joints, [*joints, "accent", "alert", "muted", "ink"]):
        difference = cielab(linear(theme[joint])) - cielab(linear(theme[other]))
        assert joint == other or np.linalg.norm(difference) > 24, (joint, other)


def test_the_maps_image_is_a_png_of_its_values():
    scene = Drawn(TWO_LINKS, layers="singular_map").scene
    (shading,) = [x for x in scene.readout if isinstance(x, Shading)]
    png = b64decode(re.search(r'base64,([^"]*)', to_svg(scene))[1])
    pixels = np.array(Image.open(BytesIO(png)).convert("RGBA"))
    assert_allclose(pixels[..., 3], 150 * shading.values, atol=0.51)
    assert (pixels[..., :3] == (226, 74, 74)).all()


def test_a_layer_needs_only_its_class(monkeypatch):
    monkeypatch.setitem(LAYERS, "marked", None)  # So that the name goes again afterwards.

    class Marked(Layer, name="marked"):
        def __init__(self, subject, *, mark=0):
            super().__init__(subject)
            self.mark = mark

        def draw(self, now, stage, panel):
            panel.record("mark", self.mark)

    assert "mark = 7" in repr(rk.explore(TWO_LINKS, layers="marked", mark=7))


def test_the_help_lists_every_layer_with_its_options():
    assert all(f"  {name}" in rk.explore.__doc__ for name in LAYERS)
    assert "iterates (target, gain, damping, steps)" in rk.explore.__doc__
