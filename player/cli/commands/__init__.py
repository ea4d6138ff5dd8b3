"""The commands, and the parser of each."""

import importlib
import os
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from ...base.version import VERSION

if TYPE_CHECKING:
    from ..parser import Parser


class Subcommand(NamedTuple):
    summary: str
    usage: str  # what follows the command's name
    examples: dict[str, str]  # the words after `hdrplay`, and what they do
    common_flags: str | None = None  # those that --help shows; None is all


PLAY = Subcommand(
    "play HDR frames or video, tone mapped as they play",
    "[SOURCE ...] [options]",
    {
        "": "the demo; ? lists the keys",
        "film.mkv --fullscreen": "HDR10 or HLG video, with sound",
        "renders/ --operator natural": "a folder of frames",
        "renders/ --preset ramsey-paper": "a paper's method, as published",
        "v1/ --compare v2/": "two versions, with a wipe",
        "export film.mkv -o sdr.mp4": "save what you would see",
    },
    "--operator --adapt --exposure --bias --ldmax --key"
    " --start --sub --layer --compare --fullscreen --once",
)
# Each is a module here with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "export": Subcommand(
        "tone map to pictures or a video",
        "SOURCE -o OUT [options]",
        {
            "export film.mkv -o sdr.mp4 --size 720p": "an SDR copy, with sound",
            "export renders/ -o out/f.####.png": "a picture for each frame",
            "export renders/ --frames 12 -o a.jpg": "one frame",
            "export *.mkv -o sdr/{name}.mp4": "a batch",
        },
        "--output --size --frames --operator --preset --overwrite --skip-existing",
    ),
    "info": Subcommand(
        "describe a source",
        "SOURCE ... [options]",
        {
            "info film.mkv": "size, colour, range and tracks",
            "info renders/ --plot light.png": "chart the light over time",
            "info renders/ --json --per-frame": "each frame's figures, for a script",
        },
        "--json --per-frame --plot --frames --layer --operator --adapt",
    ),
    "check": Subcommand(
        "find bad frames: missing, NaN, fireflies, pops and more",
        "SOURCE ... [options]",
        {
            "check renders/": "exits with 1 if it finds anything",
            "check sh*/v002/ --json": "several shots, for a script",
        },
        "--json --frames --layer",
    ),
    "notes": Subcommand(
        "list the notes on a source, or save them as a page",
        "SOURCE ... [options]",
        {
            "notes shot/ -o notes.html": "one page, with pictures",
            "notes cut.otio -o marked.otio": "markers, for an editor",
            "notes shot/ --notes monday.jsonl --json": "for a script",
        },
        "--notes --output --json --cut --overwrite --operator --preset",
    ),
    "pack": Subcommand(
        "pack a source into one .hdrm movie",
        "SOURCE -o MOVIE.hdrm [options]",
        {"pack renders/ -o shot.hdrm": "one file, still in HDR"},
        "--output --frames --fps --layer --overwrite --on-error",
    ),
    "bench": Subcommand(
        "measure frame rates on this machine",
        "[SOURCE] [options]",
        {
            "bench": "one table, in about a minute",
            "bench --sizes 1920x1080 --seconds 0.2": "a quick look",
            "bench renders/ --operator natural": "your own frames",
        },
        "--all --sizes --seconds --json --plot --operator --path --backend",
    ),
    "score": Subcommand(
        "measure operators' quality, flicker and speed",
        "SOURCE ... [options]",
        {
            "score shot/ --operator drago --operator mine.py": "compare two",
            "score a.exr --sweep bias=.7,.85 --sheet a.png": "and the pictures",
            "score *.mkv -o table.tex": "for a paper",
        },
        "--operator --sweep --output --sheet --json --sizes --frames --adapt",
    ),
    "operators": Subcommand(
        "list the operators and their parameters",
        "[--json]",
        {"operators": "what --operator and --set take"},
    ),
    "spaces": Subcommand(
        "list OpenColorIO's colour spaces, displays and views",
        "[options]",
        {"spaces": "those of $OCIO, or the built-in ones", "spaces --ocio show.ocio": "a show's"},
    ),
    "keys": Subcommand("list the window's keys", "", {"keys": "each key, and its action's name"}),
    "desktop": Subcommand(
        "add hdrplay to Linux's menu and to Open with, or remove it",
        "install|remove",
        {"desktop install": "for this user", "desktop remove": "deletes what install wrote"},
    ),
    "completion": Subcommand(
        "print the script that makes Tab complete these commands",
        "SHELL",
        {
            "completion bash >> ~/.bashrc": "",
            "completion zsh >> ~/.zshrc": "after compinit",
            "completion fish > ~/.config/fish/completions/hdrplay.fish": "",
        },
    ),
}
_SINCE_FIRST_RELEASE = ("play", "spaces", "completion", "desktop", "score", "check", "notes")


def is_command(word: str) -> bool:
    """A path that exists wins over the newer commands, so old scripts still open it."""
    return not os.path.lexists(word) if word in _SINCE_FIRST_RELEASE else word in COMMANDS


def module_of(name: str) -> ModuleType:
    return importlib.import_module(f".{name}", __name__)


def parser_for(name: str) -> "Parser":
    from ..parser import Parser  # It loads NumPy, which must wait for `main.start`.

    command = COMMANDS.get(name, PLAY)
    parser = Parser(
        "hdrplay" if command is PLAY else f"hdrplay {name}",
        f"{command.summary[0].upper()}{command.summary[1:]}.",
        command.usage,
        command.examples,
        command.common_flags,
    )
    if command is PLAY:
        others = "".join(f"\n  {each:<12}{other.summary}" for each, other in COMMANDS.items())
        parser.epilog = f"other commands, each with its own --help:{others}"
        version = f"hdrplay {VERSION}"
        parser.add_argument(
            "--version", action="version", version=version, help="Print the version."
        )
    module_of(name).add_arguments(parser)
    parser.add_switch("--verbose", "Log what is opened, chosen and dropped.")
    return parser
