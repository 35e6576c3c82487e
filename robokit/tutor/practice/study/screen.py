"""What every screen of the study page is."""

from collections.abc import Mapping
from typing import TypeAlias

from robokit.tutor.practice.study.saved_work import SavedWork

Route: TypeAlias = Mapping[str, str]  # As in a link: ?topic=dh&level=2&seed=7.


class Screen:
    """A layout that holds the boxes, and slots in it whose content follows the saved work.

    A box is never drawn again while its screen is shown, so nothing that is typed can be lost.
    A button names a method that starts with `do_`, which may return the route to go to.
    """

    def __init__(self, route: Route, work: SavedWork) -> None:
        self.route, self.work = dict(route), work

    @property
    def key(self) -> str:
        """This changes whenever the layout does."""
        return self.work.id

    def layout(self) -> str:
        raise NotImplementedError

    def slots(self) -> dict[str, str]:
        return {}
