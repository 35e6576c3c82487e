"""Carry events and frames between a notebook's page and its kernel."""

import json
from typing import Any

import anywidget
import traitlets

from robokit.views.controller import Controller
from robokit.views.labels import printable
from robokit.views.outputs import script, stylesheet


class Widget(anywidget.AnyWidget):
    """Carries moves and frames between explorer.js and a Controller, in a notebook."""

    _esm = script()
    _css = stylesheet()
    # The newest frame, as JSON. It names the request that it answers, so one message does both.
    state = traitlets.Unicode().tag(sync=True)
    still = traitlets.Unicode().tag(sync=True)  # The class of the stills that this one replaces.

    def __init__(self, controller: Controller, still: str) -> None:
        self.controller, self._frame = controller, controller.frame()
        super().__init__(state=self._state(), still=still)
        self.on_msg(self._answer)

    def refresh(self) -> None:
        self._frame = self.controller.frame()
        self.state = self._state()

    def _answer(self, _: object, request: dict[str, Any], __: object) -> None:
        problem = ""
        try:
            self._frame = self.controller.handle(request["events"])
        except Exception as error:  # Unanswered, the page would send no more moves.
            problem = printable(f"{type(error).__name__}: {error}", 200)
        self.state = self._state(answers=request["id"], problem=problem)

    def _state(self, **answer: str) -> str:
        return json.dumps({"frame": self._frame, **answer})
