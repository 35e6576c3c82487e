"""Pictures of arms: `explore` is live and `plot` is still.

Both make one scene of plain shapes (picture.py), from the arm's body (body.py) and the
layers asked for (content/layers/). svg.py and still.py each draw that scene in their own way.
exam/ draws the black and white figures of problems, and sketch.py a wrong answer beside the right
one. They use the same camera, shapes and SVG writer; tikz.py writes the figures for LaTeX.

A live picture has two halves. explorer.js shows frames and reports the user's moves, and
controller.py turns moves into frames. In a notebook, widget.py carries them to and fro.
On an exported page the controller runs in the browser, made from a description.py.
"""

from robokit.views.explorer import explore
from robokit.views.figures import plot

__all__ = ["explore", "plot"]
