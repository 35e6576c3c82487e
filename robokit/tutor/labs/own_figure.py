"""A lecturer's own picture file, as the figure of a problem."""

import mimetypes
from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path

from robokit.tutor.common.personal import digest

_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg")
_LARGEST_BYTES = 2_000_000


@dataclass(frozen=True)
class OwnFigure:
    """A picture that is shown as an image, so that no script in it can run."""

    content: bytes
    suffix: str
    caption: str = ""

    @classmethod
    def load(cls, name: str | Path, near: Path) -> "OwnFigure":
        """Read a picture from a lab's folder, from `exercises` beside that, or from the course."""
        places = [near / name, near.parent / "exercises" / name, near.parent / name]
        path = next((x for x in places if x.is_file()), None)
        if path is None:
            raise ValueError(f"There is no figure {name}. Put it in {near}.")
        if path.suffix.lower() not in _SUFFIXES or path.stat().st_size > _LARGEST_BYTES:
            raise ValueError(f"The figure {name} must be an SVG, PNG or JPEG file of up to 2 MB.")
        return cls(path.read_bytes(), path.suffix.lower())

    @property
    def file(self) -> str:
        """The name of its copy beside a LaTeX paper."""
        return f"figure-{digest(self.content) % 16**8:08x}{self.suffix}"

    @property
    def svg(self) -> str:
        data = f"data:{mimetypes.types_map[self.suffix]};base64,{b64encode(self.content).decode()}"
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" width="440" height="280"'
            ' viewBox="0 0 440 280">'
            f'<image width="440" height="280" href="{data}"/></svg>'
        )

    @property
    def tikz(self) -> str:
        """LaTeX cannot read SVG, so that needs a PDF of the same name."""
        file = self.file.replace(".svg", ".pdf")
        shown = rf"\includegraphics[width=11cm,height=7cm,keepaspectratio]{{{file}}}"
        return rf"\IfFileExists{{{file}}}{{{shown}}}{{\fbox{{Missing: {file}}}}}"
