"""The angles of many unit vectors, where `np.arctan2` would take a third of a batch's time."""

from typing import Any

import numpy as np

_STEPS = 2048
_DIAMOND = np.arange(-2 * _STEPS, 2 * _STEPS + 1) / _STEPS
_ANGLES = np.copysign(np.arctan2(1 - np.abs(np.abs(_DIAMOND) - 1), 1 - np.abs(_DIAMOND)), _DIAMOND)
_SINES, _COSINES = np.sin(_ANGLES), np.cos(_ANGLES)


def angle_of(cosine: Any, sine: Any) -> Any:
    """Look up a near angle in a table, and add the small rest r. Good to 1e-15."""
    if cosine.size < 1500:
        return np.arctan2(sine, cosine)
    # 1 − c / (|c| + |s|) runs from 0 to 2, nearly evenly, as the angle does from 0 to π.
    place = np.abs(cosine)
    place += np.abs(sine)
    place += 1e-300
    np.divide(cosine, place, out=place)
    place *= -_STEPS
    place += _STEPS
    np.copysign(place, sine, out=place)
    place += 2 * _STEPS + 0.5
    entry = place.astype(np.intp)
    sin_r = _COSINES.take(entry, mode="clip")
    sin_r *= sine
    sin_r -= cosine * _SINES.take(entry, mode="clip")
    angle = sin_r * sin_r  # r = sin r + sin³ r / 6
    angle *= 1 / 6
    angle += 1
    angle *= sin_r
    angle += _ANGLES.take(entry, mode="clip")
    return angle
