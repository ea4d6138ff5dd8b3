"""Runs every shader variant on AMD's radeonsi, and fails on a GL error or a spilled register.

    python tools/check_amd_driver.py [--root FOLDER] [CARD ...]

It needs no card: Mesa's stand-in for the kernel driver accepts every call, so each compile is real
but no pixels come out. On Debian 12 the first run unpacks Mesa from bookworm-backports into FOLDER,
by the machine's own apt mirror. Nothing is installed.
"""

import argparse
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import platformdirs

CARDS = ("polaris10", "renoir", "vangogh", "navi21", "navi31")
RELEASE = "bookworm"
PACKAGES = (
    "mesa-drm-shim", "mesa-libgallium", "libegl-mesa0", "libgbm1", "libglx-mesa0",
    "libgl1-mesa-dri", "libdrm2", "libdrm-amdgpu1", "libdrm-intel1", "libdrm-common",
)  # fmt: skip
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
# Faults that shader_variants.py makes on purpose. A run that overlooks one proves nothing.
PLANTED = {"planted error": "GL_INVALID", "planted spill": "Spilled VGPRs"}
FAULT = re.compile(r"fault: .*|(?:Spilled [SV]GPRs|Scratch): [1-9]\d*")


def unpack_mesa(root: Path) -> None:
    asking = ["apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)"]
    mirrors = subprocess.check_output([*asking, f"Release: {RELEASE}"], text=True).split()
    if not mirrors:
        sys.exit(f"apt has no source for Debian {RELEASE}; unpack {', '.join(PACKAGES)} in {root}")
    root.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root.parent) as name:
        folder, suite = Path(name), f"{RELEASE}-backports"
        (folder / "lists/partial").mkdir(parents=True)
        (folder / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirrors[0]} {suite} main")
        places = {"Etc::SourceList": "sources.list", "Etc::SourceParts": "none"}
        places |= {"State::Lists": "lists", "Cache": "."}
        apt = ["apt-get", "-qq", *(f"-oDir::{key}={folder / at}" for key, at in places.items())]
        subprocess.run([*apt, "update"], check=True)
        wanted = (f"{each}/{suite}" for each in PACKAGES)
        subprocess.run([*apt, "download", *wanted], cwd=folder, check=True)
        for package in folder.glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", package, folder / "root"], check=True)
        (folder / "root").rename(root)


def passes(root: Path, card: str) -> bool:
    libraries = root / "usr/lib" / sysconfig.get_config_var("MULTIARCH")
    environment = os.environ | {
        "LD_LIBRARY_PATH": str(libraries),
        "LD_PRELOAD": str(libraries / "libamdgpu_noop_drm_shim.so"),
        "LIBGL_DRIVERS_PATH": str(libraries / "dri"),
        "GBM_BACKENDS_PATH": str(libraries / "gbm"),
        "AMDGPU_GPU_ID": card,
        "AMD_DEBUG": "vs,ps,stats",
        "MESA_SHADER_CACHE_DISABLE": "true",
    }
    command = [sys.executable, str(Path(__file__).with_name("shader_variants.py"))]
    done = subprocess.run(command, env=environment, stderr=subprocess.PIPE, text=True)
    head, *parts = re.split(r"^case: (.*)$", done.stderr, flags=re.MULTILINE)
    logs = dict(zip(parts[::2], parts[1::2], strict=True))
    if done.returncode or "radeonsi" not in head.partition("renderer: ")[2]:
        print(f"{card}: FAILED to run on radeonsi\n{done.stderr[-2000:]}")
        return False
    faults = [
        f"{case}: it went unnoticed"
        for case, sign in PLANTED.items()
        if sign not in "".join(FAULT.findall(logs.pop(case)))
    ]
    faults += [f"{case}: {fault}" for case, log in logs.items() for fault in FAULT.findall(log)]
    registers, sizes = (
        [int(each) for each in re.findall(rf"{label}: (\d+)", "".join(logs.values()))]
        for label in ("VGPRS", "Code Size")
    )
    print(
        f"{card}: {len(logs)} cases, {len(sizes)} compiles, at most {max(registers)} vector "
        f"registers and {max(sizes)} bytes: {'FAILED' if faults else 'ok'}",
        *faults,
        sep="\n  ",
        flush=True,
    )
    return not faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    usual = platformdirs.user_cache_path("hdrplay-tools") / "radeonsi"
    parser.add_argument("--root", type=Path, default=usual, metavar="FOLDER")
    parser.add_argument("cards", nargs="*", default=CARDS, metavar="CARD", help=", ".join(CARDS))
    arguments = parser.parse_args()
    if not (root := arguments.root.absolute()).exists():
        unpack_mesa(root)
    results = [passes(root, card) for card in arguments.cards]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
