"""Runs the ray tracer's fragment shaders off screen."""

import sys
from pathlib import Path
from typing import Any, TypeAlias

import moderngl
import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]

GLSL = Path(__file__).parent / "glsl"
# Every shader starts with these files; each uses only those before it.
LIBRARY = ("shapes.glsl", "scene.glsl", "sky.glsl", "materials.glsl", "lighting.glsl")


def create_context() -> moderngl.Context:
    """Open OpenGL 3.3 without a window."""
    settings: dict[str, Any] = {"backend": "egl"} if sys.platform == "linux" else {}
    return moderngl.create_context(require=330, standalone=True, **settings)


class Shader:
    """A fragment shader that fills float pictures."""

    def __init__(self, context: moderngl.Context, name: str, outputs: int = 1) -> None:
        source = "\n".join((GLSL / file).read_text("utf-8") for file in (*LIBRARY, name))
        self.context = context
        self._outputs = outputs
        self._program = context.program(
            vertex_shader=(GLSL / "screen.vert").read_text("utf-8"),
            fragment_shader=f"#version 330 core\n{source}",
        )
        self._triangle = context.vertex_array(self._program, [])

    def set(self, **uniforms: object) -> None:
        """Give uniforms their values."""
        for name, value in uniforms.items():
            self._program[name] = value

    def draw(self, width: int, height: int) -> Floats:
        """Return RGBA values, indexed by output, row and column."""
        targets = [
            self.context.texture((width, height), 4, dtype="f4") for _ in range(self._outputs)
        ]
        framebuffer = self.context.framebuffer(targets)
        framebuffer.use()
        self._triangle.render(vertices=3)
        pixels = np.stack([np.frombuffer(target.read(), np.float32) for target in targets])
        framebuffer.release()
        for target in targets:
            target.release()
        return pixels.reshape(self._outputs, height, width, 4)
