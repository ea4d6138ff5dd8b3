"""Puts a shader's text together from the files in `hdrplay.shaders`.

A variant is a set of defines. A flag becomes `#define NAME 0` or `1`. A file name fills in
`#include NAME`, as a macro would in C. Each file is included once, wherever it is first named,
so an `#include` does not belong inside an `#if`.
"""

import functools
import re
from collections.abc import Iterator, Mapping
from importlib import resources

Defines = Mapping[str, bool | str]

_INCLUDE = re.compile(r'#include (?:"(?P<file>[\w/.]+)"|(?P<define>[A-Z_]+))')


def assemble(name: str, defines: Defines) -> str:
    """GLSL 3.30 text. A driver's messages give a file's number, which a comment here explains."""
    included: list[str] = []

    def lines_of(file: str) -> Iterator[str]:
        number = len(included)
        included.append(file)
        yield f"#line 1 {number}  // {file}"
        for line_number, line in enumerate(_read(file).splitlines(), start=1):
            if not line.lstrip().startswith("#include"):
                yield line
                continue
            match = _INCLUDE.fullmatch(line)
            if match is None:
                raise ValueError(f"{file}:{line_number}: cannot read {line!r}")
            wanted = match["file"] or str(defines[match["define"]])
            if wanted not in included:
                yield from lines_of(wanted)
            yield f"#line {line_number + 1} {number}"

    flags = (f"#define {flag} {on:d}" for flag, on in defines.items() if isinstance(on, bool))
    text = "\n".join(["#version 330 core", *flags, *lines_of(name), ""])
    return text.encode("ascii", "replace").decode()  # Some drivers refuse UTF-8 even in comments.


@functools.cache
def _read(file: str) -> str:
    return resources.files("hdrplay.shaders").joinpath(file).read_text(encoding="utf-8")
