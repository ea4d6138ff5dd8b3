import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def script(run, monkeypatch):
    """Writes a shell's script to the file `script`, beside a film and an operator."""
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("HOME", str(Path.cwd()))
    Path("my film.mkv").touch()
    Path("mine.py").touch()
    return lambda shell: Path("script").write_text(run("completion", shell).out)


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("s", "shot/ score spaces script"),
        ("play shot --full", "--fullscreen"),
        ("info s", "shot/ script"),
        ("shot --operator ward", "ward94 ward97"),
        ("shot --operator mi", "mine.py"),
        ("export shot --target h", "hdr10 hlg"),
        ("export shot --codec pro", "prores"),
        ("shot --set gamut=", "gamut=clip gamut=hue gamut=soft"),
        ("shot --input-space ACEScc", "ACEScc ACEScct"),
    ],
)
def test_what_is_offered_in_fish(script, program, line, wanted):
    script("fish")
    command = [program("fish"), "--no-config", "-c", f"source script; complete -C 'hdrplay {line}'"]
    offered = subprocess.check_output(command, text=True, timeout=120).splitlines()
    assert {each.partition("\t")[0] for each in offered} == set(wanted.split())


@pytest.mark.parametrize(
    ("shell", "flags", "setup"),
    [("bash", "--norc", ":"), ("zsh", "-f", "bindkey -e; autoload compinit; compinit -u -D")],
)
def test_tab_completes_a_line_at_the_prompt(script, program, shell, flags, setup):
    pty = pytest.importorskip("pty")
    script(shell)
    keyboard, terminal = pty.openpty()
    home = "\x01"  # Ctrl-A
    typed = f"{setup}; source ./script\nhdrplay expo\tmy\t--adapt ram\t{home}echo >line \nexit\n"
    os.write(keyboard, typed.encode())
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with contextlib.ExitStack() as stack:
        for descriptor in keyboard, terminal:
            stack.callback(os.close, descriptor)
        command = [program(shell), flags, "-i"]
        subprocess.run(command, **streams, start_new_session=True, timeout=120, check=True)
    assert Path("line").read_text() == "hdrplay export my film.mkv --adapt ramsey\n"


@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
@pytest.mark.parametrize("line", [b"caf", b"caf\xe9", b"shot --operator caf"])
def test_a_name_that_is_not_utf_8_is_offered_as_it_is(tmp_path, line, locale):
    for name in (b"caf\xe9.py", b"caf\xe9\v.py"):
        (tmp_path / os.fsdecode(name)).touch()
    line = os.fsdecode(b"hdrplay " + line)
    asking = {"_ARGCOMPLETE": "1", "_ARGCOMPLETE_STDOUT_FILENAME": "answers", "LC_ALL": locale}
    asking |= {"COMP_LINE": line, "COMP_POINT": str(len(line)), "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, "-m", "hdrplay"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | asking, check=True, timeout=120)
    assert (tmp_path / "answers").read_bytes() == b"caf\xe9.py "
