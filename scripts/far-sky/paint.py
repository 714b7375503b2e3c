#!/usr/bin/env python3
"""Paints a spiral galaxy, and a nebula opposite it, from seeded noise. Run it through scripts/paint-far-sky."""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np  # type: ignore[import-not-found]
from PIL import Image  # type: ignore[import-not-found]

# An array with a number, a direction or a colour for each texel.
Field = Any

PICTURE = Path(__file__).resolve().parents[2] / "assets" / "far-sky.jpg"
LATTICE = np.random.default_rng(27).uniform(-1, 1, 64**3).astype(np.float32)
# Each octave is turned, so that the lattice's axes do not show.
TURN = np.array([[0, 0.8, 0.6], [-0.8, 0.36, -0.48], [-0.6, -0.48, 0.64]], np.float32)
ROWS_AT_ONCE = 16


def colour(red: float, green: float, blue: float) -> Field:
    return np.array([red, green, blue], np.float32)


def direction(ra_deg: float, dec_deg: float) -> Field:
    ra, dec = math.radians(ra_deg), math.radians(dec_deg)
    return colour(math.cos(dec) * math.cos(ra), math.cos(dec) * math.sin(ra), math.sin(dec))


def ramp(low: float, high: float, value: Field) -> Field:
    share = np.clip((value - low) / (high - low), 0, 1)
    return share * share * (3 - 2 * share)


def noise(points: Field) -> Field:
    cell = np.floor(points)
    weights = ramp(0, 1, points - cell)
    x, y, z = (cell[:, axis].astype(np.int32) for axis in range(3))

    def along_z(dx: int, dy: int) -> Field:
        row = ((x + dx) & 63) << 12 | ((y + dy) & 63) << 6
        near = LATTICE[row | z & 63]
        return near + (LATTICE[row | (z + 1) & 63] - near) * weights[:, 2]

    def along_y(dx: int) -> Field:
        near = along_z(dx, 0)
        return near + (along_z(dx, 1) - near) * weights[:, 1]

    near = along_y(0)
    return (near + (along_y(1) - near) * weights[:, 0])[:, None]


def clouds(points: Field, octaves: int, roughness: float = 0.55) -> Field:
    """Noise over several scales, mostly from -1 to 1."""
    return sum(
        roughness**octave * noise(points @ np.linalg.matrix_power(2.03 * TURN, octave + 1) / 2 + 11 * octave)
        for octave in range(octaves)
    )


def galaxy(gaze: Field, centre: Field, pole: Field, radius: float) -> Field:
    """A thin spiral at distance 1. Gazes that miss it are dark."""
    light = np.zeros_like(gaze)
    pole = pole / np.linalg.norm(pole)
    reach = (centre @ pole) / np.where(gaze @ pole == 0, 1e-9, gaze @ pole)
    offset = (gaze * reach[:, None] - centre) / radius
    seen = (reach > 0) & (np.linalg.norm(offset, axis=1) < 1.7)
    first = np.cross(pole, centre) / np.linalg.norm(np.cross(pole, centre))
    x, y = offset[seen] @ first, offset[seen] @ np.cross(pole, first)
    r, flat = np.hypot(x, y), np.stack([x, y, 0 * x], 1)
    # Undoing some of the arms' winding gives clouds that are drawn out along them.
    angle, winding = np.arctan2(y, x), np.log(r + 0.07)
    combed = np.stack([r * np.cos(angle - 1.1 * winding), r * np.sin(angle - 1.1 * winding), 1.5 * r], 1)
    r = r[:, None]
    phase = 2 * (angle - 2.9 * winding)[:, None] + 0.8 * clouds(3 * flat + 5, 3)
    arms = (0.5 + 0.5 * np.cos(phase)) ** 2 + 0.45 * ramp(0.3, 0.8, r) * (
        0.5 + 0.5 * np.cos(2 * phase + 1)
    ) ** 3
    edge = 1 - ramp(0.75, 1.6, r)
    young = arms * ramp(0.05, 0.35, r) * np.exp(-2.4 * r + 0.9 * clouds(11 * combed, 6, 0.72)) * edge
    knots = (
        ramp(0.75, 1.5, clouds(48 * flat + 9, 4, 0.8)) * arms * ramp(0.15, 0.3, r) * (1 - ramp(0.8, 1.2, r))
    )
    lanes = (
        (0.25 + 1.5 * (0.5 + 0.5 * np.cos(phase + 1.0)) ** 3) * ramp(0.02, 0.14, r) * (1 - ramp(0.5, 1.2, r))
    )
    dust = lanes * ramp(-0.35, 0.9, clouds(9 * combed + 3, 7, 0.7))
    old = 0.5 * np.exp(-5.0 * r) * edge
    stars = old * colour(1, 0.72, 0.45) + young * colour(0.2, 0.36, 0.75) + knots * colour(0.5, 0.09, 0.2)
    light[seen] = stars * np.exp(-dust * colour(1.3, 1.9, 2.6))
    from_core = np.linalg.norm(gaze - centre, axis=1, keepdims=True) / radius
    return light + (0.7 * np.exp(-26 * from_core) + 0.1 * np.exp(-7 * from_core)) * colour(1, 0.74, 0.46)


def nebula(gaze: Field) -> Field:
    """Rose hydrogen round turquoise oxygen, behind dust with glowing rims."""
    warp = np.concatenate([clouds(2.2 * gaze + shift, 4) for shift in (3, 17, 29)], 1)
    curled = gaze + 0.17 * warp

    def near(ra_deg: float, dec_deg: float, radius: float) -> Field:
        return np.exp(-np.sum((curled - direction(ra_deg, dec_deg)) ** 2, 1, keepdims=True) / radius**2)

    hot = (
        near(150, -12, 0.34) + 0.8 * near(228, 20, 0.3) + 0.35 * near(95, -40, 0.3) + 0.3 * near(280, 50, 0.3)
    )
    band = np.exp(-((curled @ direction(120, 55))[:, None] ** 2) / 0.2) * ramp(0.75, -0.5, curled[:, :1])
    wisps, smoke = clouds(4 * curled + 7, 8, 0.62), clouds(3.6 * curled + 41, 9, 0.68)
    gas = np.exp(1.1 * wisps)
    light = gas * (0.05 * band * np.exp(-3 * hot) * colour(1, 0.1, 0.3) + 0.17 * hot * colour(0.04, 0.62, 1))
    light += 0.2 * hot**5 * gas * colour(1, 0.9, 0.8)
    light += np.exp(0.9 * wisps) * (0.006 * colour(0.35, 0.25, 1) + 0.012 * band**0.4 * colour(0.5, 0.15, 1))
    rims = np.exp(-(((smoke - 0.3) / 0.17) ** 2)) * (0.4 * band + hot) * gas
    return light * np.exp(-ramp(-0.1, 1.1, smoke) * colour(2.2, 3, 3.4)) + 0.09 * rims * colour(1, 0.42, 0.12)


def sky(gaze: Field) -> Field:
    great = galaxy(gaze, direction(0, 0), colour(0.7, 0.35, -0.62), 0.7)
    companion = galaxy(gaze, direction(308, 30), colour(0.6, 0.3, 0.2), 0.1)
    light = 1.4 * great + companion + nebula(gaze)
    # The program's tone curve deepens colours, so these start a little pale.
    return 0.78 * light + 0.22 * light.mean(1, keepdims=True)


def main() -> None:
    width = int(sys.argv[1])
    height = width // 2
    longitudes = (np.pi - 2 * np.pi * (np.arange(width) + 0.5) / width).astype(np.float32)
    latitudes = (np.pi / 2 - np.pi * (np.arange(height) + 0.5) / height).astype(np.float32)
    bands = []
    for first in range(0, height, ROWS_AT_ONCE):
        ra, dec = (axis.ravel() for axis in np.meshgrid(longitudes, latitudes[first : first + ROWS_AT_ONCE]))
        light = sky(np.stack([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)], 1))
        # The program cubes the codes. The tangent keeps the brightest light from clipping.
        bands.append(np.round(255 * np.cbrt(np.tanh(light))).astype(np.uint8))
    picture = Image.fromarray(np.concatenate(bands).reshape(height, width, 3))
    picture.save(PICTURE, quality=93, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
