"""Look around inside an equirectangular HDR picture, with an eye that adapts to the centre.

    python examples/look_around.py panorama.hdr

Drag to turn, scroll to zoom, and press Esc to quit.
"""

import argparse
import math
from pathlib import Path

import glfw
import moderngl
import numpy as np

import hdrplay

SIZE = (960, 540)


class Camera:
    """Its angles are in radians."""

    def __init__(self, window):
        self.yaw, self.pitch, self.field = 0.0, 0.0, math.radians(60)
        self._pointer = glfw.get_cursor_pos(window)
        glfw.set_cursor_pos_callback(window, self._move)
        glfw.set_scroll_callback(window, self._scroll)

    def _move(self, window, x, y):
        if glfw.get_mouse_button(window, glfw.MOUSE_BUTTON_LEFT):
            per_pixel = self.field / glfw.get_window_size(window)[1]
            self.yaw -= (x - self._pointer[0]) * per_pixel
            self.pitch = np.clip(self.pitch + (y - self._pointer[1]) * per_pixel, -1.5, 1.5)
        self._pointer = x, y

    def _scroll(self, window, _, notches):
        self.field = np.clip(self.field * 0.9**notches, 0.2, 2.0)


def look_around(window, panorama):
    ctx = moderngl.create_context()
    ctx.gc_mode = "auto"
    here = Path(__file__).parent
    program = ctx.program(
        (here / "look_around.vert").read_text(), (here / "look_around.frag").read_text()
    )
    triangle = ctx.vertex_array(program, [])
    sky = ctx.texture(panorama.shape[1::-1], 3, np.ascontiguousarray(panorama), dtype="f4")
    sky.repeat_y = False
    sky.use(0)

    camera, hdr, scene = Camera(window), None, None
    mapper = hdrplay.ToneMapper(ctx, operator="reinhard", adapt="eye", metering="center")
    while not (glfw.window_should_close(window) or glfw.get_key(window, glfw.KEY_ESCAPE)):
        size = tuple(max(side, 1) for side in glfw.get_framebuffer_size(window))
        if hdr is None or hdr.size != size:
            hdr = ctx.texture(size, 4, dtype="f4")
            scene = ctx.framebuffer([hdr])
            ctx.screen.viewport = (0, 0, *size)

        # The program renders light, with no thought for the display...
        height = math.tan(camera.field / 2)
        program["half_view"] = height * size[0] / size[1], height
        program["yaw"], program["pitch"] = camera.yaw, camera.pitch
        scene.use()
        triangle.render(vertices=3)

        # ...and the mapper does the rest.
        mapper.draw(hdr, ctx.screen)
        glfw.swap_buffers(window)
        glfw.poll_events()
    mapper.release()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("panorama", help="an equirectangular .hdr or .exr picture")
    try:
        with hdrplay.open(parser.parse_args().panorama) as clip:
            panorama = clip[0].rgb()
    except hdrplay.Error as error:
        parser.exit(1, f"{error}\n")

    glfw.init()
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
    glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
    glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
    window = glfw.create_window(*SIZE, "Look around", None, None)
    if not window:
        parser.exit(1, "cannot open a window with OpenGL 3.3\n")
    glfw.make_context_current(window)
    glfw.swap_interval(1)
    glfw.set_input_mode(window, glfw.STICKY_KEYS, True)
    look_around(window, panorama)
    glfw.terminate()


if __name__ == "__main__":
    main()
