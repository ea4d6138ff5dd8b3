"""Has OpenColorIO load something, within limits. It runs as a script, so as to start quickly.

Messages are pickled, on standard input and output. The parent sends a job, and then answers
("version", path) and ("data", path) until it gets ("done", None) or ("failed", reason).
"""

import contextlib
import pickle
import sys
from collections.abc import Callable, Sequence
from typing import Any

if __name__ == "__main__":
    sys.path.append(sys.argv[1])  # the library's folder

import PyOpenColorIO as Ocio

# ("space", from, to), ("view", from, display, view), ("matrix", 16 numbers) or ("file", path).
# ("bridge", built-in space, space) stands alone.
Step = tuple[Any, ...]

_SECONDS, _SECONDS_A_MIB = 4, 0.5  # of processor time, which a busy machine does not use up
_MEMORY, _MEMORY_A_BYTE = 2**29, 24
_MOST_TABLES = 48


class Proxy(Ocio.PyConfigIOProxy):  # type: ignore[misc]
    """Stands between the library and the disk. It must outlive the config that it makes."""

    def __init__(self, text: str, ask: Callable[[str, str], Any]) -> None:
        super().__init__()
        self._text, self._ask = text, ask

    def config(self, folder: str) -> Any:
        config = Ocio.Config.CreateFromConfigIOProxy(self)
        config.setWorkingDir(folder)
        return config

    def getConfigData(self) -> str:  # noqa: N802
        return self._text

    def getFastLutFileHash(self, path: str) -> Any:  # noqa: N802
        return self._ask("version", path)

    def getLutData(self, path: str) -> Any:  # noqa: N802
        return Ocio.vector_of_uint8_t(self._ask("data", path))


def processor(config: Any, steps: Sequence[Step]) -> Any:
    if steps and steps[0][0] == "bridge":
        return Ocio.Config.GetProcessorFromBuiltinColorSpace(steps[0][1], config, steps[0][2])
    kinds = {
        "space": Ocio.ColorSpaceTransform,
        "view": Ocio.DisplayViewTransform,
        "matrix": Ocio.MatrixTransform,
        "file": lambda path: Ocio.FileTransform(path, interpolation=Ocio.INTERP_BEST),
    }
    return config.getProcessor(Ocio.GroupTransform([kinds[kind](*rest) for kind, *rest in steps]))


def _count_tables(made: Any) -> int:
    """Each cube is a small stand-in here, so the limits would not notice a great many."""
    return sum(isinstance(each, Ocio.Lut1DTransform) for each in made.createGroupTransform())


def _limit(given: int) -> None:
    """The limits grow with the bytes that there are to read."""
    if sys.platform == "win32":
        return
    import resource

    limits = {
        resource.RLIMIT_CPU: _SECONDS + int(_SECONDS_A_MIB * given / 2**20),
        resource.RLIMIT_AS: _MEMORY + _MEMORY_A_BYTE * given,
        resource.RLIMIT_CORE: 0,
    }
    for kind, most in limits.items():
        with contextlib.suppress(ValueError, OSError):  # It is lower already, or macOS refuses.
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


def _send(kind: str, value: str | None) -> None:
    pickle.dump((kind, value), sys.stdout.buffer)
    sys.stdout.flush()


def _main() -> None:
    text, folder, steps = pickle.load(sys.stdin.buffer)
    sizes = {"": len(text)}

    def ask(kind: str, path: str) -> Any:
        _send(kind, path)
        answer = pickle.load(sys.stdin.buffer)
        if kind == "data":
            sizes[path] = len(answer)
            _limit(sum(sizes.values()))
        return answer

    _limit(len(text))
    Ocio.SetLoggingLevel(Ocio.LOGGING_LEVEL_NONE)
    proxy = Proxy(text, ask)
    try:
        config = proxy.config(folder)
        if steps and _count_tables(processor(config, steps)) > _MOST_TABLES:
            raise Ocio.Exception(f"it chains more than {_MOST_TABLES} LUTs")
    except (Ocio.Exception, Ocio.ExceptionMissingFile) as error:
        _send("failed", str(error)[:4000])
    except (UnicodeError, ValueError, IndexError, RuntimeError):
        _send("failed", "it is damaged, or is another kind of file")
    else:
        _send("done", None)


if __name__ == "__main__":
    _main()
