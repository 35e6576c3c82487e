"""A parallel projection from metres in the world to pixels."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from robokit.engine.scalars import Array
from robokit.transforms import cross
from robokit.views.shapes import xy

_WHOLE_TURN = np.linspace(0, 2 * np.pi, 49)


@dataclass(frozen=True)
class Camera:
    """A view of the world: from which side, at what scale, and where in the picture."""

    axes: Array  # Rows: the picture's right, its up, and the direction towards the viewer.
    scale: float = 100  # Pixels to a metre.
    origin: Array = field(default_factory=lambda: xy(0, 0))  # Where the world's origin appears.

    def project(self, points: ArrayLike) -> Array:
        return self.along(points) + self.origin

    def along(self, vectors: ArrayLike) -> Array:
        return (vectors @ self.axes[:2].T) * (self.scale, -self.scale)

    def unproject(self, pixel: Array, near: Array) -> Array:
        """The point under `pixel` that is as far from the viewer as `near` is."""
        return near + ((pixel - self.project(near)) / (self.scale, -self.scale)) @ self.axes[:2]

    def shifted(self, shift: Array) -> "Camera":
        return replace(self, origin=self.origin + shift)

    def rescaled(self, scale: float, about: Array) -> "Camera":
        """Whatever is at the pixel `about` stays there."""
        return replace(self, scale=scale, origin=about + (self.origin - about) * scale / self.scale)

    def turned(self, axes: Array, about: Array) -> "Camera":
        """Look from elsewhere, with the point `about` staying where it is in the picture."""
        turned = replace(self, axes=axes)
        return turned.shifted(self.project(about) - turned.project(about))

    def fitted(
        self, points: Array, size: Array, *, most: float, zoom: float, margin: float | None = None
    ) -> "Camera":
        """Centre `points` in a picture of `size`, at a scale of `most` or less, times `zoom`."""
        flat = replace(self, scale=1).along(points)
        low, high = flat.min(axis=0), flat.max(axis=0)
        room = size - (np.minimum(76, 0.2 * size) if margin is None else 2 * margin)  # For labels.
        scale = zoom * min(most, *(room / np.maximum(high - low, 1e-12)))
        return replace(self, scale=scale, origin=size / 2 - scale * (low + high) / 2)


def looking_from(azimuth: float, elevation: float) -> Array:
    """Give a camera's axes for a view from this azimuth and elevation, in radians."""
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    towards = np.array([*np.cos(elevation) * xy(right[1], -right[0]), np.sin(elevation)])
    return np.array([right, cross(towards, right), towards])


def facing_plane(plane: list[int]) -> Array:
    """Give a camera's axes for a view straight at the plane of two base axes."""
    right, up = np.eye(3)[plane]
    return np.array([right, up, cross(right, up)])


def unit(vector: Array) -> Array:
    """Scale a vector to length 1. A zero vector stays as it is."""
    return vector / (np.linalg.norm(vector) or 1)


def square_to(axis: Array) -> tuple[Array, Array]:
    """Two unit vectors u and v, with u × v along `axis`."""
    u = unit(cross(axis, np.eye(3)[np.abs(axis).round(6).argmin()]))
    return u, cross(unit(axis), u)


def circle(centre: Array, u: Array, v: Array, angles: ArrayLike | None = None) -> Array:
    """Points of the ellipse with semi-axes u and v."""
    angles = _WHOLE_TURN if angles is None else angles
    return centre + np.cos(angles)[:, None] * u + np.sin(angles)[:, None] * v
