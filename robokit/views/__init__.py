"""Pictures of arms: `explore` is live and `plot` is still.

Both make one scene of plain shapes (picture.py), from the arm's body (body.py) and the
layers asked for (layers/). svg.py and still.py each draw that scene in their own way.
"""

from robokit.views.explorer import explore
from robokit.views.figures import plot

__all__ = ["explore", "plot"]
