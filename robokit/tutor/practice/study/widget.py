"""Show the practice screen in a notebook, and keep its work in the student's folder."""

import json
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython.display import DisplayHandle, display

from robokit.engine.typeset.mathml import STYLESHEET
from robokit.tutor.practice.printed import printed
from robokit.tutor.practice.record import note, own_folder, saved_tries
from robokit.tutor.practice.study.controller import StudyController
from robokit.tutor.practice.study.practise import try_of
from robokit.tutor.practice.study.questions import QuestionKey
from robokit.tutor.practice.study.saved_work import load_work, save_work

_HERE = Path(__file__).parent
# A saved widget dies with its kernel. So a still copy stands before it, and one of them is shown.
_STILL = """<span class="robokit-still-problem"></span>*Run this cell again for the boxes, with your answers in them.*
<style>.jp-OutputArea-child:has(.robokit-still-problem):has(+ * .robokit-study),
.jp-OutputArea-child:has(.robokit-still-problem) + :not(:has(.robokit-study)) {display: none !important}</style>"""  # noqa: E501


class StudyWidget(anywidget.AnyWidget):
    """Carries requests and replies between study.js and the controller.

    `call` stands for the cell's call, so that running it again brings back its latest problem.
    """

    _esm = (_HERE / "study.js").read_text("utf-8")
    _css = STYLESHEET.read_text("utf-8") + (_HERE / "study.css").read_text("utf-8")
    state = traitlets.Unicode().tag(sync=True)  # The latest reply and its problem's work, as JSON.

    def __init__(self, key: QuestionKey, call: str, *, by_need: bool) -> None:
        self._call, self._still, self._shown = call, DisplayHandle(), key
        self._still.display(_still_copy(key), raw=True)
        route = {**key.route, **({"need": "1"} if by_need else {})}
        super().__init__(state=json.dumps(self._reply({"route": route})))
        self.on_msg(self._answer)
        bundle, _ = self._repr_mimebundle_() or ({}, {})
        display(bundle | {"text/plain": ""}, raw=True)

    def _answer(self, _: object, message: dict[str, Any], __: object) -> None:
        try:
            save_work(message.get("save", {}))
            if "request" not in message:
                return
            reply = self._reply(message["request"])
        except Exception as error:  # Unanswered, the page would send nothing more.
            reply = {"error": f"{type(error).__name__}: {error}"}
        self.send({"answers": message.get("number"), **reply})

    def _reply(self, request: dict[str, Any]) -> dict[str, Any]:
        work = load_work()
        reply = StudyController(other_tries=saved_tries(own_folder())).handle(
            request | {"work": work}
        )
        reply["save"].pop("settings|convention", None)  # Here each cell names its own.
        if key := QuestionKey.of(reply["id"]):
            if work.get(self._call) != key.id and request.get("shown"):
                reply["save"][self._call] = key.id
            if key != self._shown:
                self._still.update(_still_copy(key), raw=True)
            self._shown = key
        save_work(reply["save"])
        for id, _, field in (x.partition("|") for x in reply["save"]):
            if field.startswith("try:"):
                note(try_of(id, field.removeprefix("try:"), reply["save"][f"{id}|{field}"]))
        own = {x: y for x, y in work.items() if x.startswith(f"{reply['id']}|")}
        return reply | {"work": own}


def _still_copy(key: QuestionKey) -> dict[str, str]:
    page = printed(key.question)
    version = f", version {key.version}" * (key.version != "1")
    opening = page.opening(f"Level {key.level}, seed {key.seed}{version}")
    return {"text/markdown": f"{opening}\n\n{page.asking}\n\n{_STILL}", "text/plain": page.plain}
