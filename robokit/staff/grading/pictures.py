"""The pictures that a student pasted into text cells, made small and safe to show."""

import re
from base64 import b64decode, b64encode
from io import BytesIO
from typing import Any

from robokit.files.notebooks import joined
from robokit.staff.grading import limits

_IN_TEXT = re.compile(r"data:image/[\w+.-]+;base64,([\w+/=]+)")
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")


def pasted_in(cell: Any, *, is_the_students: bool) -> list[str]:
    """List a stored cell's pictures, in base64. A course's own text may hold pictures too."""
    if not isinstance(cell, dict) or cell.get("cell_type") == "code":
        return []
    attached = cell.get("attachments")
    found = [
        joined(data)
        for bundle in (attached.values() if isinstance(attached, dict) else ())
        for kind, data in (bundle.items() if isinstance(bundle, dict) else ())
        if kind.startswith("image/")
    ]
    return found + _IN_TEXT.findall(joined(cell.get("source"))) * is_the_students


def without_pictures(text: str) -> str:
    """Take the data of its pictures out of a cell's text."""
    return _IN_TEXT.sub("picture", text)


def as_jpeg_url(picture: str) -> str | None:
    """Draw a picture again as a JPEG, which keeps only its pixels. None if it cannot be read."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(b64decode(picture)), formats=_FORMATS) as image:
            if image.width * image.height > limits.PICTURE_PIXELS:
                return None
            image.thumbnail((limits.PICTURE_SIDE, limits.PICTURE_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    page, written = Image.new("RGBA", upright.size, "white"), BytesIO()
    Image.alpha_composite(page, upright).convert("RGB").save(written, "JPEG", quality=80)
    return f"data:image/jpeg;base64,{b64encode(written.getvalue()).decode()}"
