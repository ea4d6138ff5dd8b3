"""Bakes bounce light into a grid of probes, once, so that the frames have no noise."""

from dataclasses import dataclass

import moderngl
import numpy as np
from gpu import Floats, Shader

CORNER = (-6.8, 0.0, -7.4)  # metres; surfaces beyond the grid take its nearest probe
EXTENT = (18.0, 5.2, 27.6)
# All of the bounced daylight would drown the lamp, so it is dimmed and made bluer indoors:
# by none of this at the outer face of the door's wall, all at the inner, and more further in.
INDOOR_TINT = (0.022, 0.034, 0.075)
INDOOR_DEPTHS = ((-7.0, -0.1, 0.5), (2.0, 1.0, 0.0))  # z, and the power of the tint there
BURIED_WEIGHT = 1e-6


@dataclass(frozen=True)
class Probes:
    """Premultiplied RGBA light from each source, indexed by face, z, y and x."""

    spacing: float
    daylight: Floats
    lamp: Floats

    def bind(self, shader: Shader, lamp: float) -> moderngl.Texture3D:
        """Light a shader with the lamp at a level of 0 to 1. The caller releases the texture."""
        light = self.daylight.copy()
        light[..., :3] += lamp * self.lamp[..., :3]
        return _bind(shader, light, self.spacing)


def bake(context: moderngl.Context, spacing: float, rays: int) -> Probes:
    """Bake probes `spacing` metres apart, with `rays` from each for the last bounce."""
    shader = Shader(context, "bake.frag", outputs=6)
    shader.set(daylight=1.0, lamp=0.0)
    daylight = _bounce(shader, spacing, rays)
    shader.set(daylight=0.0, lamp=1.0)
    lamp = _bounce(shader, spacing, rays // 2)

    z = CORNER[2] + spacing * (np.arange(daylight.shape[1]) + 0.5)
    indoors = np.interp(z, *INDOOR_DEPTHS)[:, None, None, None]
    daylight[..., :3] *= np.power(INDOOR_TINT, indoors)
    return Probes(spacing, daylight, lamp)


def _bounce(shader: Shader, spacing: float, rays: int) -> Floats:
    """Gather three bounces. The early ones are blurred by the last, so they need few rays."""
    columns, rows, layers = (round(length / spacing) for length in EXTENT)
    light: Floats = np.zeros((6, layers, rows, columns, 4), np.float32)
    for count in (rays // 8, rays // 8, rays):
        texture = _bind(shader, light, spacing)
        shader.set(ray_count=count)
        light = _smooth(shader.draw(columns, rows * layers).reshape(light.shape))
        texture.release()
    return light


def _smooth(light: Floats) -> Floats:
    """Blur among the probes in open air, so that no light passes through a wall."""
    in_air = light[..., 3:]
    for axis in (1, 2, 3) * 2:
        total = _with_neighbours(light, axis)
        light = in_air * total / np.maximum(total[..., 3:], 1)
    # A crevice may have only buried probes around it, so those borrow from their neighbours.
    borrowed = _with_neighbours(_with_neighbours(_with_neighbours(light, 1), 2), 3)
    return light + BURIED_WEIGHT * borrowed


def _with_neighbours(light: Floats, axis: int) -> Floats:
    index = np.arange(light.shape[axis])
    before, after = (light.take(index + step, axis, mode="clip") for step in (-1, 1))
    return before + 2 * light + after


def _bind(shader: Shader, light: Floats, spacing: float) -> moderngl.Texture3D:
    faces, layers, rows, columns, _ = light.shape
    texture = shader.context.texture3d((columns, rows, faces * layers), 4, light, dtype="f4")
    texture.use()
    shader.set(probe_corner=CORNER, probe_counts=(columns, rows, layers), probe_spacing=spacing)
    return texture
