"""What every layer is: some options, some controls, and a way to draw itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from robokit.engine.scalars import Array
from robokit.views.drawn_arm import ArmState, DrawnArm
from robokit.views.panel import Panel
from robokit.views.stage import Stage

NAMED_LAYERS: dict[str, type["Layer"]] = {}


@dataclass(eq=False)
class Slider:
    """A layer's control for a number."""

    label: str
    value: float
    low: float
    high: float
    step: float
    seconds: float = 0  # How long it takes to play from end to end; 0 for no play button.

    def __post_init__(self) -> None:
        self.low, self.high = min(self.low, self.value), max(self.high, self.value)


@dataclass(eq=False)
class Menu:
    """A layer's control for one of several options."""

    label: str
    value: str
    options: Sequence[str]


class Layer:
    """One thing that is drawn on an arm.

    To add one, write `class Mine(Layer, name="mine")` in any module of content/layers/.

    Its keyword-only arguments are then options of `explore` and `plot`.
    """

    wants_jacobian = True  # Whether the readout should start with J.
    has_readout = True
    overrides_q = False  # Whether `pose` comes before a q that the caller gave.
    tip_can_be_dragged = True

    def __init_subclass__(cls, name: str = "") -> None:
        if name:
            NAMED_LAYERS[name] = cls

    def __init__(self, subject: DrawnArm) -> None:
        self.subject, self.arm = subject, subject.arm
        self.controls: list[Slider | Menu] = []

    def draw(self, now: ArmState, stage: Stage, panel: Panel) -> None:
        raise NotImplementedError

    def pose(self) -> Array | None:
        """The q that this layer's controls call for, if it plays a motion."""
        return None

    def named_poses(self) -> dict[str, Array]:
        return {}

    def seek(self, q: Array) -> None:
        """If this layer plays a motion, set its clock to the moment nearest to q."""

    def grip_point(self, grip: str, now: ArmState) -> Array | None:
        """Where one of this layer's grips is; None if the grip is not its own."""
        return None

    def drag(self, point: Array, now: ArmState) -> None:
        """Follow this layer's grip, which has been dragged to `point`."""
