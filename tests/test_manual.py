"""The manual's commands and examples run, its links lead somewhere, and its tables are current."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from movies import write_exr

import hdrplay
from hdrplay.cli.commands.keys import checked_table
from hdrplay.cli.options import read_settings_file
from hdrplay.settings import user_file

ROOT = Path(__file__).parent.parent
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
GUIDES = sorted((DOCS / "guide").glob("*.md"))

# Measurements are cut short by flags that come last. `check` is shown faults, and must find them.
SHORTCUTS = """
hdrplay() {
    case $1 in
        bench|score) command hdrplay "$@" --sizes 128x72 --seconds 0.01 --backend cpu ;;
        check) command hdrplay "$@" && return 1 || test $? = 1 ;;
        *) command hdrplay "$@" ;;
    esac
}
"""


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, *languages):
    pattern = rf"^```({'|'.join(languages)})\n(.*?)^```"
    return re.findall(pattern, text_of(page), re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def samples(tmp_path_factory, ffmpeg):
    """A clone with a few small frames of the demo, and the files that other examples speak of."""
    folder = tmp_path_factory.mktemp("manual")
    for name in ("clone/media", "other/shot"):
        (folder / name).mkdir(parents=True)
        shutil.copytree(ROOT / "examples", (folder / name).with_name("examples"))
    with hdrplay.demo() as demo:
        for place in range(12):
            rgb = demo[45 + place].rgb()
            write_exr(folder / "other" / "shot" / f"shot.{1 + place:04d}.exr", rgb[::2, ::2])
            if place < 6:
                write_exr(folder / "clone" / "media" / f"demo.{46 + place:04d}.exr", rgb[::5, ::5])
    hdr10 = "setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc"
    ffmpeg(
        "-f", "lavfi", "-i", "testsrc2=size=320x180:duration=0.5",
        "-f", "lavfi", "-i", "sine=d=0.5", "-vf", f"format=yuv420p10le,{hdr10}",
        "-c:v", "libx265", "-x265-params", "log-level=none", folder / "other" / "clip.mp4",
    )  # fmt: skip
    return folder


def run_example(runner, code, folder, path, screen):
    environment = os.environ | {"PATH": path, "DISPLAY": screen}
    environment.pop("WAYLAND_DISPLAY", None)
    done = subprocess.run(
        [*runner, code], cwd=folder, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("page", [README, *GUIDES], ids=name_of)
def test_a_first_page_runs_as_typed_in_a_fresh_clone(page, samples, screen, program, tmp_path):
    """In one shell, with no file that a clone lacks. The README's starts with no hdrplay."""
    if not Path(sys.prefix, "bin", "activate").exists():
        pytest.skip("the tests are not running in a POSIX virtual environment")
    folder = shutil.copytree(samples / "clone", tmp_path / "clone")
    (folder / ".venv").symlink_to(sys.prefix)
    user_file.path().parent.mkdir()
    user_file.path().write_text("once = true")  # in place of a reader who closes each window
    activate = "" if page == README else ". .venv/bin/activate\n"
    code = "".join(code for _, code in blocks(page, "sh"))
    run_example([program("sh"), "-ec"], activate + SHORTCUTS + code, folder, os.defpath, screen)


@pytest.mark.parametrize("page", GUIDES, ids=name_of)
def test_a_guide_has_no_command_that_goes_untested(page):
    prose = re.sub(r"^```sh\n.*?^```", "", text_of(page), flags=re.MULTILINE | re.DOTALL)
    commands = re.findall(
        r"(?:^|`)((?:hdrplay|python) [^`\n]*[-/.][^`\n]*)(?:`|\n```)", prose, re.M
    )
    assert set(commands) <= {"python examples/experiment.py"}  # api/test_experiment.py runs it.


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES[1:] if page not in GUIDES and blocks(page, "sh", "python")],
    ids=name_of,
)
def test_the_examples_run(page, samples, screen, program, tmp_path):
    folder = shutil.copytree(samples / "other", tmp_path / "work")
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
