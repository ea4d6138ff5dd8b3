"""The manual's commands and examples run, its links lead somewhere, and its tables are current."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hdrplay.cli.commands.keys import checked_table
from hdrplay.cli.options import read_settings_file
from hdrplay.settings import user_file

ROOT = Path(__file__).parent.parent
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
GUIDES = sorted((DOCS / "guide").glob("*.md"))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, *languages):
    pattern = rf"^```({'|'.join(languages)})\n(.*?)^```"
    return re.findall(pattern, text_of(page), re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def samples(tmp_path_factory, ffmpeg):
    """The files that the examples speak of."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "shot").mkdir()
    for number, frame in enumerate(sorted((ROOT / "media").glob("*.exr"))[45:57], 1):
        shutil.copy(frame, folder / "shot" / f"shot.{number:04d}.exr")
    hdr10 = "setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc"
    ffmpeg(
        "-f", "lavfi", "-i", "testsrc2=size=320x180:duration=0.5",
        "-f", "lavfi", "-i", "sine=d=0.5", "-vf", f"format=yuv420p10le,{hdr10}",
        "-c:v", "libx265", "-x265-params", "log-level=none", folder / "clip.mp4",
    )  # fmt: skip
    return folder


def run_example(runner, code, folder, path, screen):
    environment = os.environ | {"PATH": path, "DISPLAY": screen}
    environment.pop("WAYLAND_DISPLAY", None)
    done = subprocess.run(
        [*runner, code], cwd=folder, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, f"{code}\n{done.stderr}"


def test_the_readme_runs_as_typed_in_a_fresh_clone(screen, program, tmp_path):
    """In one shell that starts with no hdrplay, and with no file that a clone lacks."""
    if not Path(sys.prefix, "bin", "activate").exists():
        pytest.skip("the tests are not running in a POSIX virtual environment")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "media").mkdir()
    for frame in sorted((ROOT / "media").glob("*.exr"))[36:60]:  # One second is quicker to play.
        shutil.copy(frame, tmp_path / "media")
    code = "".join(code for _, code in blocks(README, "sh"))
    run_example([program("sh"), "-ec"], code, tmp_path, os.defpath, screen)


@pytest.mark.parametrize(
    "page", [page for page in PAGES[1:] if blocks(page, "sh", "python")], ids=name_of
)
def test_the_examples_run(page, samples, screen, program, tmp_path):
    folder = shutil.copytree(samples, tmp_path / "work")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in blocks(page, "sh", "python"):
        runner = [program("sh"), "-ec"] if language == "sh" else [sys.executable, "-c"]
        run_example(runner, code, folder, path, screen)


def test_the_example_of_a_settings_file_loads():
    ((_, code),) = blocks(DOCS / "reference" / "settings.md", "toml")
    user_file.path().parent.mkdir()
    user_file.path().write_text(code)
    assert "F1 ?" in [keys for _, _, keys, _ in checked_table(read_settings_file())]


def test_the_lines_for_mpv_users_load_together():
    lines = re.findall(r"`(\w+ = \[.*?\])`", "".join(map(text_of, PAGES)))
    user_file.path().parent.mkdir()
    user_file.path().write_text("\n".join(["[keys]", *lines]))
    keys = {name: keys for _, name, keys, _ in checked_table(read_settings_file())}
    assert (keys["mute"], keys["metering"], keys["chapter_next"]) == ("m", "", "PgUp")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    assert [name for name in map(name_of, PAGES[1:]) if name not in text_of(README)] == []


def words_in(page):
    return len(text_of(page).split())


@pytest.mark.parametrize("page", [README, *GUIDES], ids=name_of)
def test_a_first_page_is_short_and_has_a_picture(page):
    assert words_in(page) < 1000
    assert re.search(r"!\[.+\]\(.+\)", text_of(page))


def test_the_manual_stays_short():
    assert sum(map(words_in, PAGES)) <= 26_500


def test_generated_pages_are_current():
    tool = runpy.run_path(str(ROOT / "tools" / "docs" / "reference_pages.py"))
    for name, text in tool["pages"]().items():
        assert text_of(tool["DOCS"] / name) == text, "run python tools/docs/reference_pages.py"
