"""Sines and cosines of a large batch. benchmarks/library.py times them against NumPy's."""

from typing import Any

import numpy as np

_ENTRIES = 8192
_STEP = 2 * np.pi / _ENTRIES
_SINES, _COSINES = (f(_STEP * np.arange(_ENTRIES)) for f in (np.sin, np.cos))


def sine_and_cosine(angles: Any) -> tuple[Any, Any]:
    """Look up the nearest angle in a table and add the small rest r. Good to 1e-14."""
    if len(angles) < 500 or np.abs(angles).max() > 20:  # Not worth it, or not as exact.
        return np.sin(angles), np.cos(angles)
    nearest = np.rint(angles * (1 / _STEP))
    r = angles - nearest * _STEP
    entry = nearest.astype(np.intp) & (_ENTRIES - 1)
    s, c = _SINES.take(entry), _COSINES.take(entry)
    r_squared = r * r
    sin_r, cos_r = r - r * r_squared * (1 / 6), 1 - 0.5 * r_squared
    return s * cos_r + c * sin_r, c * cos_r - s * sin_r
