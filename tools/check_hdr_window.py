"""Plays a chart under a real colour-managed Weston, and reads the light off its screenshots.

    python tools/check_hdr_window.py [--root FOLDER]

It needs Weston 16 or later: installed, or unpacked with its libraries and Mesa into FOLDER
(`dpkg-deb -x` on each package).
"""

import argparse
import contextlib
import os
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from hdrplay.base.arrays import Floats
from hdrplay.colour import eotfs
from hdrplay.writers import images
from hdrplay.writers.colour_description import ColourDescription

WIDTH, HEIGHT = 640, 360
GREYS = np.array([10.0, 50, 203, 1000, 1600])  # cd/m²
GREY_ROW, RAMP_ROW, BAR_ROWS = 100, 200, slice(-40, None)
RED = np.array([200.0, 60, 30])  # cd/m² in Rec.2020
RED_ROW = 260
WHITE, HDR_PEAK = 203, 2000
PATIENCE = 60  # seconds for a picture to come right
# A gamma output lets an 8-bit screenshot be read as light. Weston 16 crashes with a PQ one.
CONFIG = """
[core]
color-management=true
shell=kiosk-shell.so
[output]
name=headless
color-profile=screen
[color-profile]
name=screen
prim_named=bt2020
tf_named=gamma22
min_lum=0
ref_lum={white}
max_lum={peak}
"""

Check = Callable[[Floats], bool]


class Weston:
    def __init__(self, root: Path | None, folder: Path, peak: int) -> None:
        self.folder, self.peak, self._root = folder, peak, root
        self.environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
        self.environment |= {
            "XDG_RUNTIME_DIR": str(folder),
            "XDG_CONFIG_HOME": str(folder),
            "XDG_SESSION_TYPE": "wayland",
            "WAYLAND_DISPLAY": f"screen-{peak}",
        }

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        (config := self.folder / "weston.ini").write_text(
            CONFIG.format(white=WHITE, peak=self.peak)
        )
        socket = self.environment["WAYLAND_DISPLAY"]
        flags = ["--backend=headless", "--renderer=gl", f"--width={WIDTH}", f"--height={HEIGHT}"]
        flags += [f"--config={config}", f"--socket={socket}", "--debug"]  # It allows screenshots.
        flags += ["--fake-seat"]  # GLFW 3.4 crashes without a seat.
        with _stopping(self._start("weston", *flags)) as server:
            while not (self.folder / socket).exists():
                if server.poll() is not None:
                    sys.exit("Weston did not start; this needs version 16 or later")
                time.sleep(0.1)
            yield

    def light(self) -> Floats:
        """The screen, in cd/m² of Rec.2020."""
        self._start("weston-screenshooter").wait(PATIENCE)
        path = next(self.folder.glob("wayland-screenshot*.png"))
        with Image.open(path) as image:
            codes = np.array(image.convert("RGB"))
        path.unlink()
        return np.asarray(self.peak * (codes / 255) ** 2.2)

    def _start(self, program: str, *flags: str) -> "subprocess.Popen[bytes]":
        command: list[str | Path] = [program]
        environment = self.environment | {"XDG_PICTURES_DIR": str(self.folder)}
        if self._root:
            libraries = self._root / "usr/lib" / sysconfig.get_config_var("MULTIARCH")
            modules = (f"{each.name}={each}" for each in libraries.glob("*weston*/*.so"))
            environment["WESTON_MODULE_MAP"] = ";".join(modules)
            environment["__EGL_VENDOR_LIBRARY_DIRS"] = f"{self._root}/usr/share/glvnd/egl_vendor.d"
            loader, path = next(libraries.glob("ld-linux*")), f"{libraries}:{libraries}/weston"
            command = [loader, "--library-path", path, self._root / "usr/bin" / program]
        return subprocess.Popen(
            [*command, *flags], env=environment, cwd=self.folder, stderr=subprocess.DEVNULL
        )


def greys(light: Floats) -> Floats:
    step = WIDTH // len(GREYS)
    return light[GREY_ROW, step // 2 :: step, 1]


def is_true_to_the_chart(light: Floats) -> bool:
    """To within a code of the screenshot."""
    return bool(
        np.allclose(greys(light), GREYS, rtol=0.03, atol=1)
        and np.allclose(light[RED_ROW, WIDTH // 2], RED, rtol=0.06)
    )


def has_ten_bits(light: Floats) -> bool:
    """From 500 to 1000 cd/m², 8-bit PQ has 20 codes, and the screenshot 51."""
    return len(np.unique(light[RAMP_ROW, :, 1])) > 40


def has_panels_at_reference_white(light: Floats) -> bool:
    return bool(0.5 * WHITE < light[BAR_ROWS].max() < 1.03 * WHITE)


def keeps_the_red(light: Floats) -> bool:
    """P3 values that the compositor took for sRGB would be paler."""
    red, green, _ = light[RED_ROW, WIDTH // 2]
    return bool(np.isclose(green / max(red, 1), RED[1] / RED[0], rtol=0.08))


def peaks_at(nits: float) -> Check:
    return lambda light: bool(0.85 * nits < greys(light).max() < 1.03 * nits)


HDR = (is_true_to_the_chart, has_ten_bits, has_panels_at_reference_white)
CASES: dict[
    int, dict[str, tuple[Check, ...]]
] = {  # by the screen's peak, and then by flags or a request
    HDR_PEAK: {
        "--backend gl": HDR,
        "--backend cpu": HDR,
        "--peak 600": (peaks_at(600),),
        "--target hlg": (peaks_at(1000),),
        "--target sdr": (peaks_at(WHITE), has_panels_at_reference_white),
        "--target p3": (peaks_at(WHITE), keeps_the_red),
        '{"set": {"peak": 600}}': (peaks_at(600),),
        '{"action": "false_colour"}': (lambda light: bool(20 < greys(light).max() < WHITE),),
    },
    WHITE: {"--backend auto": (peaks_at(WHITE), lambda light: bool(greys(light)[2] < 0.9 * WHITE))},
}


def write_chart(path: Path) -> None:
    nits = np.zeros((HEIGHT, WIDTH, 3))
    nits[:160] = GREYS.repeat(WIDTH // len(GREYS))[:, None]
    nits[160:240] = np.linspace(500, 1000, WIDTH)[:, None]
    nits[240:280] = RED
    codes = np.rint(eotfs.nits_to_pq(nits) * 65535).astype(np.uint16)
    path.write_bytes(images.encode(codes, ".png", ColourDescription("rec2020", "pq", HDR_PEAK)))


def passes(weston: Weston, chart: Path, case: str, checks: tuple[Check, ...]) -> bool:
    is_request = case.startswith("{")
    command = [sys.executable, "-m", "hdrplay", str(chart), "--paused", "--no-dither", "--control"]
    command += [] if is_request else case.split()
    pipe, deadline = subprocess.PIPE, time.monotonic() + PATIENCE
    with _stopping(
        subprocess.Popen(command, env=weston.environment, stdin=pipe, stdout=pipe)
    ) as player:
        assert player.stdin
        while True:
            time.sleep(0.5)
            light = weston.light()
            if is_request and is_true_to_the_chart(light):
                os.write(player.stdin.fileno(), f"{case}\n".encode())
                is_request = False
            failed = [check.__name__ for check in checks if is_request or not check(light)]
            if not failed or player.poll() is not None or time.monotonic() > deadline:
                break
    failed += [f"exit status {player.returncode}"] * bool(player.returncode)
    verdict = f"FAILED: {', '.join(failed)}" if failed else "ok"
    print(f"{weston.peak:4} cd/m² screen, {case:27} {greys(light).round()} {verdict}", flush=True)
    return not failed


@contextlib.contextmanager
def _stopping(process: "subprocess.Popen[bytes]") -> Iterator["subprocess.Popen[bytes]"]:
    with process:
        try:
            yield process
        finally:
            process.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--root", type=lambda name: Path(name).absolute(), metavar="FOLDER")
    root, results = parser.parse_args().root, []
    print(f"The chart's greys are {GREYS} cd/m².", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        write_chart(chart := Path(folder, "chart.png"))
        for peak, cases in CASES.items():
            weston = Weston(root, Path(folder), peak)
            with weston.running():
                results += [passes(weston, chart, *case) for case in cases.items()]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
