"""Answer the study page's requests. Each has a route, perhaps an action, and the saved work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from robokit.tutor.practice.record import Try
from robokit.tutor.practice.study import markup
from robokit.tutor.practice.study.mock_exam import ExamChoiceScreen, ExamScreen
from robokit.tutor.practice.study.own_problem import OwnProblemScreen
from robokit.tutor.practice.study.practise import PractiseScreen
from robokit.tutor.practice.study.saved_work import SavedWork
from robokit.tutor.practice.study.screen import Route, Screen
from robokit.tutor.practice.study.standing import ProgressScreen


@dataclass(frozen=True)
class StudyController:
    """`lectures` has a link for each lecture's number, and `labs` writes the labs' progress."""

    convention: str = "modified"
    lectures: Mapping[str, str] = field(default_factory=dict)
    labs: Callable[[], str] = str
    other_tries: Sequence[Try] = ()

    def handle(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Return the screen's route, id, key and slots, and the changes to save.

        It has the layout too, unless the request says that this key is `shown` already.
        """
        work = SavedWork(request.get("work", {}), self.other_tries)
        try:
            screen = self._screen(request["route"], work)
        except (ValueError, TypeError) as error:
            layout = markup.problem_note(error) + markup.link(
                "Go to the first problem", {"seed": "1"}
            )
            return {
                "route": request["route"],
                "id": "",
                "key": "",
                "layout": layout,
                "slots": {},
                "save": {},
            }
        action = getattr(screen, f"do_{request.get('action')}", None)
        if action and (route := action(request.get("name", ""))):
            screen = self._screen(route, work)
        return {
            "route": screen.route,
            "id": work.id,
            "key": screen.key,
            "layout": None if request.get("shown") == screen.key else screen.layout(),
            "slots": screen.slots(),
            "save": work.changes,
        }

    def _screen(self, asked: Route, work: SavedWork) -> Screen:
        # The convention stays as the student last chose it.
        work.id = "settings"
        route = {"convention": work["convention"] or self.convention, **asked}
        match route.get("view"):
            case "own":
                return OwnProblemScreen(route, work)
            case "exam":
                return (ExamScreen if "topics" in route else ExamChoiceScreen)(route, work)
            case "progress":
                return ProgressScreen(route, work, self.lectures, self.labs())
        screen = PractiseScreen(route, work)
        if route["convention"] != (work.everything.get("settings|convention") or self.convention):
            work.changes["settings|convention"] = route["convention"]
        return screen
