"""Drives the real renderer through its shader variants, for check_amd_driver.py.

Every pixel form meets every kind of curve, with the longest finish. Every finish is drawn for one
form and curve. A shader file that no case reaches, or a flag that goes only one way, is a fault.
Cases and faults go to standard error, among the driver's own statistics.
"""

import itertools
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib import resources
from pathlib import Path
from typing import get_args
from unittest import mock

import moderngl
import numpy as np

import hdrplay
from hdrplay.colour import gamuts
from hdrplay.colour.display import DisplayTarget
from hdrplay.colour.eotfs import Eotf
from hdrplay.colour.luts.chain import ChainBuilder
from hdrplay.model.frame import Float, Frame, Half, Planar, Rgbe
from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.gl import glsl
from hdrplay.renderers.gl.context import OffScreen
from hdrplay.renderers.gl.frames import TextureFrame
from hdrplay.renderers.gl.renderer import GlRenderer
from hdrplay.renderers.overlays import Overlay
from hdrplay.renderers.window import WindowRenderer
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.curves import FramePixels, tone_map_for
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.scene import Scene
from hdrplay.tonemapping.tone_map import ColourLut, Shadows, Shoulder, ToneMap

WIDTH, HEIGHT = SIZE = 128, 72
WIDE = gamuts.to_rec709(gamuts.PRIMARIES["rec2020"])
CUBE = ColourLut(np.ones((2, 2, 2, 4), np.float32), gamuts.IDENTITY, logarithmic=False)
VIEW = "ACES 2.0 - SDR 100 nits (Rec.709)"
USERS_SHADER = Path(__file__).parent.parent / "examples" / "my_operator.glsl"
KNOTS = np.ones((2, 2, 2, 3))
CHAIN = (  # with a table of each kind
    ChainBuilder().function(np.cbrt).matrix(WIDE).curves(KNOTS[0, 0]).cube(KNOTS)
).cube(KNOTS, trilinear=True).built()  # fmt: skip
LONGEST_FINISH = {
    "saturation": 0.9, "shoulder": Shoulder(), "primaries": WIDE, "output_lut": CHAIN,
    "shadows": Shadows(1.0, 0.1, of_codes=True),
}  # fmt: skip

Case = tuple[str, Callable[[], object]]


def frames(ctx: moderngl.Context) -> Iterator[tuple[str, Frame]]:
    ones = partial(np.ones, (HEIGHT, WIDTH, 4))
    yield "texture", TextureFrame(texture=ctx.texture(SIZE, 4, dtype="f2"))
    yield "rgbe", Frame(Rgbe(ones(np.uint8)))
    yield "half", Frame(Half(ones(np.float16)))
    yield "wide float", Frame(Float(ones(np.float32)[..., :3].copy()), WIDE)
    for eotf, dtype, is_paired in itertools.product(get_args(Eotf), "BH", (False, True)):
        pairs = np.ones((HEIGHT // 2, WIDTH // 2, 2), dtype)
        chroma = [pairs[..., at] if is_paired else pairs[..., at].copy() for at in (0, 1)]
        planes = np.ones((HEIGHT, WIDTH), dtype), *chroma
        pixels = Planar(planes, SIZE, np.eye(3, 4), eotf, (2, 2), (0, 0.5))
        layout = "paired" if is_paired else "planar"
        yield f"{layout} {pairs.dtype} {eotf}", Frame(pixels, WIDE)


def tone_map(target: str = "sdr", backend: str = "gl", **settings: object) -> ToneMap:
    look = Look().changed(settings).for_target(DisplayTarget(target))
    ones = partial(np.ones, dtype=np.float32)
    pixels = FramePixels(
        luminance=partial(ones, (HEIGHT, WIDTH)), colours=partial(ones, (HEIGHT, WIDTH, 3))
    )
    return tone_map_for(look, Scene(1.0, 2.0, 0.01, 100.0), pixels, backend)


def whole_frame(rgb: np.ndarray) -> np.ndarray:
    return rgb / (1 + rgb)


whole_frame.image = True  # type: ignore[attr-defined]


def curves() -> dict[str, ToneMap]:
    """One tone map for each kind of curve that an operator or a view gives."""
    maps = [tone_map(operator=name) for name in operators.REGISTRY]
    maps += [tone_map(view=VIEW), replace(maps[0], curve=CUBE), replace(maps[0], curve=CHAIN)]
    maps += [replace(maps[0], curve=replace(CUBE, logarithmic=True))]
    maps += [tone_map(operator=whole_frame), tone_map(operator=USERS_SHADER)]
    maps += [tone_map("hdr10", operator="durand")]
    kinds = ("name", "logarithmic", "surround")
    return {
        " ".join([type(x.curve).__name__, *(str(getattr(x.curve, y, "")) for y in kinds)])
        + (" fitted" if getattr(x.curve, "fitting", None) else "")
        + ("" if getattr(x.curve, "corrections", None) is None else " corrected"): x
        for x in maps
    }


def finishes() -> Iterator[tuple[str, ToneMap]]:
    gamut = [{}, {"keep_hue": True}, {"shoulder": Shoulder()}]
    steps = {"saturation": 0.9, "primaries": WIDE, "output_lut": CHAIN, "channel": 1}
    for target in ("sdr", "hdr10", "hlg"):
        plain = replace(tone_map(target), saturation=1.0, primaries=None, shoulder=None)
        for chosen in itertools.product(gamut, *([{}, {key: x}] for key, x in steps.items())):
            changes = {key: value for each in chosen for key, value in each.items()}
            yield " ".join([target, *changes]), replace(plain, **changes)
    yield "a user's shader in HDR", tone_map("hdr10", operator=USERS_SHADER)
    yield "shadows before a view", tone_map(view=VIEW, shadows=1)


def cases(ctx: moderngl.Context) -> Iterator[Case]:
    renderer, forms, plain = GlRenderer(ctx), dict(frames(ctx)), tone_map()
    half, regions = forms["half"], np.array([[0, 0, 8, 8]], np.int32)
    for (form, frame), (curve, mapped) in itertools.product(forms.items(), curves().items()):
        longest = replace(mapped, **LONGEST_FINISH)
        yield f"{form}, {curve}", partial(renderer.render, frame, longest, SIZE)
    for form, frame in forms.items():
        false = Composition.of(frame, plain, SIZE)._replace(false_colour=1.0)
        yield f"{form}, false colour", partial(renderer.to_array, false)
        yield f"{form}, sampled", start_and_collect(renderer.sample, frame, regions)
    reduced = Composition.of(half, plain, (32, 32))._replace(false_colour=1.0)
    yield "false colour, reduced", partial(renderer.to_array, reduced)
    for (finish, mapped), depth in itertools.product(finishes(), (8, 32)):
        yield f"{finish}, {depth} bits", partial(renderer.render, half, mapped, SIZE, depth)
    for width, depth in itertools.product((WIDTH, 300, 100, 32, 2), (8, 16, 32)):
        scaled = Composition.of(half, plain, (width, width))
        yield f"{width} wide, {depth} bits", start_and_collect(renderer.start_array, scaled, depth)
    videos = "planar uint16 pq", "paired uint16 pq"
    for form, scaler, width in itertools.product(videos, ("sharp", "nearest"), (2 * WIDTH, 32)):
        at = Placement(0, 0, width, width, scaler=scaler)
        draw = partial(renderer.render, forms[form], plain, SIZE, 8, at)
        yield f"{form}, {scaler}, {width} wide", draw

    (window := ctx.simple_framebuffer(SIZE)).use()
    overlay = Overlay(pixels=np.ones((8, 8, 4), np.uint8), left=0, top=0)
    for backend in ("gl", "cpu"):
        picture = Composition.of(half, tone_map(backend=backend), SIZE)
        overlaid = picture._replace(overlays=(overlay,))
        yield f"a window on {backend}", partial(draw_in_window, ctx, backend, overlaid)
    panels = (glsl.portable_text(each, ctx.version_code) for each in ("ui.vert", "ui.frag"))
    yield "panels", lambda: ctx.program(*panels)
    for name in (*operators.REGISTRY, whole_frame, USERS_SHADER):
        mapper = hdrplay.ToneMapper(ctx, operator=name)
        yield f"metering for {name}", partial(mapper.draw, forms["texture"].texture, window)


def start_and_collect(start: Callable[..., Callable[[], object]], *arguments: object) -> Callable:
    return lambda: start(*arguments)()


def draw_in_window(ctx: moderngl.Context, backend: str, composition: Composition) -> None:
    renderer = WindowRenderer(ctx, backend)
    renderer.is_ready(timeout=600)
    renderer.draw(composition)
    renderer.close()


def spill(ctx: moderngl.Context) -> None:
    """Four hundred floats that all live round a loop."""
    each = range(100)
    start = "".join(f"vec4 v{i} = gl_FragCoord * {i}.5;" for i in each)
    loop = "".join(f"v{i} = v{i} * v{(i + 1) % 100} + 0.5;" for i in each)
    ctx.program(
        "#version 330\nvoid main() { gl_Position = vec4(0); }",
        f"#version 330\nuniform int n; out vec4 colour; void main() {{ {start}"
        f"for (int i = 0; i < n; i++) {{ {loop} }} colour = v0; }}",
    ).release()


def unreached(texts: list[str], portable: list[str]) -> list[str]:
    folder, text = Path(str(resources.files("hdrplay.shaders"))), "".join(texts)
    files = (each for each in folder.rglob("*") if each.suffix in (".glsl", ".vert", ".frag"))
    names = {each.relative_to(folder).as_posix() for each in files}
    lacking = [each for each in names - set(portable) if f"// {each}\n" not in text]
    flags = {line for line in text.splitlines() if line.startswith("#define") and line[-2] == " "}
    ways = {f"{flag[:-1]}{way}" for flag in flags if flag[-1] in "01" for way in "01"}
    return sorted([*lacking, *ways - flags])


def main() -> None:
    tell = partial(print, file=sys.stderr, flush=True)
    with (
        (owner := OffScreen()).current(),
        mock.patch.object(ctx := owner.ctx, "program", wraps=ctx.program) as programs,
        mock.patch.object(glsl, "portable_text", wraps=glsl.portable_text) as portable,
    ):
        tell("renderer:", ctx.info["GL_RENDERER"])
        planted = {
            "planted error": lambda: ctx.enable_direct(1),
            "planted spill": lambda: spill(ctx),
        }
        for name, run in itertools.chain(planted.items(), cases(ctx)):
            tell(f"case: {name}")
            run()
            ctx.finish()
            while (error := ctx.error) != "GL_NO_ERROR":
                tell(f"fault: {error}")
    tell("case: coverage")
    texts = [text for call in programs.call_args_list for text in call.args]
    for each in unreached(texts, [call.args[0] for call in portable.call_args_list]):
        tell(f"fault: no case has {each}")


if __name__ == "__main__":
    main()
