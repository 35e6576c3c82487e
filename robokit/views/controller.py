"""The Python half of a live picture: the user's moves come in, and a frame goes out.

An event is one of these. Controls go by their places in the frame's list, and points are
in the scene's pixels.

    {"control": 0, "value": 30}                  a slider or a menu; a button has no value
    {"grip": "tip", "to": [x, y], "held": true}  a drag, which may not be over yet
    {"grip": "tip", "by": [x, y]}                an arrow key; the grip "stage" turns the view
"""

from collections.abc import Iterable, Mapping
from math import ceil, floor, isfinite, log10
from typing import Any, Self, TypeAlias

import numpy as np

from robokit.engine.scalars import Array
from robokit.views.description import from_description
from robokit.views.labels import round_number
from robokit.views.layer import Layer, Menu, Slider
from robokit.views.palette import joint_colour
from robokit.views.picture import Picture
from robokit.views.svg import to_html

Event: TypeAlias = Mapping[str, Any]
Frame: TypeAlias = dict[str, Any]

_RADIANS_A_PIXEL = 0.008


class Controller:
    """Applies the user's moves to a picture, and gives the next frame to show."""

    def __init__(self, picture: Picture, poses: Mapping[str, Array] | None = None) -> None:
        self.picture = picture
        self._units = np.where(picture.subject.slides, 1, 180 / np.pi)  # From q to a slider.
        self._buttons = _buttons(picture, poses)
        self._joints = [self._joint_slider(i) for i in range(picture.subject.n)]

    @classmethod
    def from_json(cls, description: str) -> Self:
        return cls(*from_description(description))

    def handle(self, events: Iterable[Event]) -> Frame:
        """However many moves have been waiting, the picture is drawn once."""
        for event in events:
            self.picture.message, self.picture.is_held = "", event.get("held", False)
            if "grip" in event:
                self._move_grip(event)
            else:
                self._use_control(event["control"], event.get("value"))
        return self.frame()

    def frame(self) -> Frame:
        picture = to_html(self.picture.scene())  # First, since drawing may move a layer's slider.
        controls = []
        for i, value in enumerate((self.picture.q * self._units).tolist()):
            self._joints[i].value = value
            name = self.picture.subject.arm.joint_names[i]
            controls.append(_shown(self._joints[i]) | {"colour": joint_colour(i), "title": name})
        controls += [_shown(control) for _, control in self._layer_controls()]
        controls += [{"kind": "button", "label": name} for name, _ in self._buttons]
        return {"picture": picture, "controls": controls}

    def _layer_controls(self) -> list[tuple[Layer, Slider | Menu]]:
        return [(layer, control) for layer in self.picture.layers for control in layer.controls]

    def _joint_slider(self, i: int) -> Slider:
        subject = self.picture.subject
        low, high = (float(end[i] * self._units[i]) for end in (subject.low, subject.high))
        slides = subject.slides[i]
        step = round_number(max(high - low, 1e-3) / 100) if slides else 1
        # The slider counts steps from its low end, and should be able to land on 0.
        low, high = step * ceil(low / step - 1e-6), step * floor(high / step + 1e-6)
        label = f"{subject.names[i]} ({'m' if slides else '°'})"
        return Slider(label, self.picture.q[i] * self._units[i], low, high, step)

    def _use_control(self, place: int, value: Any) -> None:
        picture, joints, others = self.picture, self._joints, self._layer_controls()
        if place < len(joints):
            picture.q = picture.q.copy()
            picture.q[place] = _allowed(joints[place], value) / self._units[place]
        elif place < len(joints) + len(others):
            layer, control = others[place - len(joints)]
            control.value = _allowed(control, value)
            picture.follow(layer)
        elif (q := self._buttons[place - len(joints) - len(others)][1]) is None:
            picture.restart()
        else:
            picture.go_to(q)

    def _move_grip(self, event: Event) -> None:
        picture, grip = self.picture, event["grip"]
        if grip == "stage":
            picture.orbit(picture.view + _RADIANS_A_PIXEL * np.array(event["by"]) * (-1, 1))
        elif "by" in event:
            picture.nudge(grip, np.array(event["by"], dtype=float))
        else:
            picture.drag(grip, np.array(event["to"], dtype=float))


def _buttons(picture: Picture, poses: Mapping[str, Array] | None) -> list[tuple[str, Array | None]]:
    """Each one's name and q. "start" has no q, since it puts everything back."""
    if poses is None:
        poses = {name: q for layer in picture.layers for name, q in layer.named_poses().items()}
        if not poses and all(layer.pose() is None for layer in picture.layers):
            poses = picture.subject.singular_poses()
    elif not poses:
        return []
    return list({"start": None, **poses}.items())


def _allowed(control: Slider | Menu, value: Any) -> Any:
    if isinstance(control, Menu):
        if value not in control.options:
            raise ValueError(f"{control.label} is {value!r}; expected one of {control.options}.")
        return value
    if not isinstance(value, int | float) or not isfinite(value):
        raise ValueError(f"{control.label} is {value!r}; expected a number.")
    return float(min(max(value, control.low), control.high))


def _shown(control: Slider | Menu) -> dict[str, Any]:
    if isinstance(control, Menu):
        options = list(control.options)
        return {"kind": "menu", "label": control.label, "value": control.value, "options": options}
    # A value from code or a drag may be off the end. The slider grows, and stays grown.
    value, step = round(float(control.value), 9), float(control.step)
    control.low, control.high = min(control.low, control.value), max(control.high, control.value)
    places = max(0, -floor(log10(step) + 1e-9))
    ends = step * floor(control.low / step + 1e-6), step * ceil(control.high / step - 1e-6)
    low, high, value = (round(x, places + 4) + 0.0 for x in (*ends, value))
    return {
        "kind": "slider",
        "label": control.label,
        "value": value,
        "text": f"{round(value, places) + 0.0:.{places}f}",
        "low": low,
        "high": high,
        "step": float(f"{step:.9g}"),
        "seconds": round(float(control.seconds), 3),
    }
