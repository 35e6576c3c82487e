"""The clock of a layer that plays a motion."""

import numpy as np

from robokit.engine.checks import as_positive
from robokit.engine.scalars import Array
from robokit.views.labels import round_number
from robokit.views.layer import Slider


class Clock:
    """`samples` instants over `duration` seconds, and a slider that picks one."""

    def __init__(self, samples: int, duration: float, time: float | None, usual: float) -> None:
        """Without a `time`, the clock stands at the share `usual` of the way through."""
        duration = as_positive("duration", duration)
        now = usual * duration if time is None else as_positive("time", time, or_zero=True)
        if now > duration:
            raise ValueError(f"time is {now:g}; expected 0 to the duration, {duration:g} s.")
        self.t: Array = np.linspace(0, duration, samples)
        self.slider = Slider("t (s)", now, 0, duration, round_number(duration / 80), seconds=6)

    def seek(self, motion: Array, q: Array) -> None:
        self.slider.value = float(self.t[np.linalg.norm(motion - q, axis=1).argmin()])

    @property
    def index(self) -> int:
        return round(self.slider.value / self.t[-1] * (len(self.t) - 1) - 1e-9)
