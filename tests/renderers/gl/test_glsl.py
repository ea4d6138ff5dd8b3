"""Every shader variant, before a compiler that forgives less than Mesa does."""

import itertools
import re
import subprocess
from importlib import resources

import pytest

from hdrplay.colour.luts.chain import Link
from hdrplay.renderers.gl import glsl
from hdrplay.renderers.gl.tone_maps import chain_source
from hdrplay.tonemapping import operators

SHADERS = resources.files("hdrplay.shaders")


def files(folder):
    return [f"{folder}/{file.name}" for file in (SHADERS / folder).iterdir()]


def variants(shader):
    """Each mix of the files that a shader's text asks for, with no flag, all, and one in turn."""
    choices = {name: files(name.lower().rstrip("s") + "s") for name in FILE_DEFINES}
    choices["MANAGED"] = ["vec4 managed_view(vec4 colour) {\n    return colour;\n}"]
    choices["USER"] = ["vec3 own0tonemap(vec3 rgb) {\n    return rgb;\n}"]
    links = tuple(Link((0.5,) * 12, kind, 2, 0, 2) for kind in range(5))
    choices["OUTPUT_CHAIN"] = [chain_source("output_lut", links, has_shader=False)]

    local = {f"operators/{each.name}.glsl" for each in operators.cycle() if each.local}
    choices["OPERATOR"] = [
        x for x in choices["OPERATOR"] if (x in local) == (shader == "local.frag")
    ]
    choices["SURROUND"] = [f"surrounds/{x}.glsl" for x in ("median", "even_area", "bilateral")]

    turns = itertools.count()

    def filled(defines):
        try:
            _, text = glsl.program_text(shader, defines)
        except KeyError as missing:
            (name,) = missing.args
            for file in choices[name]:
                yield from filled({**defines, name: file})
            return
        flags = sorted(set(re.findall(r"^#if (\w+)$", text, re.MULTILINE)))
        for raised in ([], flags, [flags[next(turns) % len(flags)]] if flags else []):
            yield {**defines, **{flag: flag in raised for flag in flags}}

    return filled({})


FILE_DEFINES = ("PIXELS", "EOTF", "CURVE", "LUMINANCE", "OPERATOR", "VIEW", "TRANSFER")
PASSES = sorted(
    file.name
    for file in SHADERS.iterdir()
    if file.name.endswith(".frag") and file.name != "ui.frag"
) + [name for name in files("surrounds") if name.endswith(".frag")]


@pytest.mark.parametrize("shader", [*PASSES, "scaling/chroma.frag", "scaling/resample.frag"])
def test_every_variant_is_valid_glsl(shader, program, tmp_path):
    every = list(variants(shader))
    programs = [glsl.program_text(shader, defines) for defines in every]
    # Relaying rewrites only declarations, so one setting of the flags will do.
    programs += [
        glsl.program_text(shader, each, relay=True) for each in every if all(each.values())
    ]
    texts = {
        text: stage for pair in programs for stage, text in zip(("vert", "frag"), pair, strict=True)
    }
    names = [f"{number}.{stage}" for number, stage in enumerate(texts.values())]
    for name, text in zip(names, texts, strict=True):
        (tmp_path / name).write_text(text, encoding="ascii")
    command = [program("glslangValidator"), *names]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    complaints = [line for line in done.stdout.splitlines() if line and line not in names]
    assert (done.returncode, complaints[:5]) == (0, [])


def test_operators_with_uniforms_are_those_with_shaders():
    wanted = {name for name, operator in operators.REGISTRY.items() if operator.uniforms}
    assert {f"operators/{name}.glsl" for name in wanted} == set(files("operators"))


def test_a_file_is_included_once_and_keeps_its_line_numbers():
    _, text = glsl.program_text(
        "sample.frag", {"PIXELS": "pixels/planar.glsl", "EOTF": "eotfs/hlg.glsl"}
    )
    assert text.count("// numbers.glsl") == 1
    before_main = text[: text.index("void main")].splitlines()
    last = max(index for index, line in enumerate(before_main) if line.startswith("#line"))
    line = int(before_main[last].split()[1]) + len(before_main) - last - 1
    assert (SHADERS / "sample.frag").read_text("utf-8").splitlines()[line - 1] == "void main() {"
