"""The Open Job Description template, run by that standard's own tool."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from videos import lumas, summary

TEMPLATE = Path(__file__).parents[2] / "examples" / "farm_job.yaml"


@pytest.fixture
def farm(run, program, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def submit(*given, succeeds=True):
        parameters = [word for each in given for word in ("-p", each)]
        job = subprocess.run(
            [program("openjd"), "run", TEMPLATE, *parameters], capture_output=True, text=True
        )
        assert (job.returncode == 0) == succeeds, job.stdout + job.stderr
        return job.stdout

    return submit


def test_a_job_needs_no_preset_and_no_flags(farm):
    said = farm("Source=shot", "Frames=1-2", "Output=out")
    assert (said.count("hdrplay: wrote"), "no settings" in said) == (2, False)


def test_chunks_give_the_frames_and_the_movie_of_one_export(run, ffmpeg, farm):
    given = "Source=shot", "Frames=2-8", "Output=the farm", "ChunkSize=4", "Fps=30"
    Path("a look.toml").write_text('operator = "natural"\nexposure = 1')
    said = farm(*given, "Preset=a look.toml", "Flags=--burn-in --set 'saturation=0.5'")
    assert said.count("hdrplay: wrote") == 3

    flags = "--frames", "2-8", "--fps", "30", "--preset", "a look.toml", "--backend", "cpu"
    flags += "--burn-in", "--saturation", "0.5"
    for out in ("frames/frame.####.png", "movie.mp4"):
        run("export", "shot", "-o", out, *flags)
    ours, theirs = (
        {path.name: path.read_bytes() for path in Path(folder).iterdir()}
        for folder in ("frames", "the farm/frames")
    )
    assert (len(theirs), theirs) == (7, ours)
    assert np.array_equal(*(lumas(ffmpeg, f"{at}/movie.mp4", (48, 32)) for at in (".", "the farm")))
    assert "30 fps" in summary("the farm/movie.mp4")


def test_the_movie_replaces_nothing_unless_it_is_told_to(run, farm):
    run("export", "shot", "-o", "job/movie.mp4")
    source = Path("job/movie.mp4").read_bytes()
    said = farm("Source=job/movie.mp4", "Frames=0-1", "Output=job", succeeds=False)
    assert "movie.mp4: it exists already" in said
    assert Path("job/movie.mp4").read_bytes() == source
    farm("Source=shot", "Frames=1-2", "Output=job", "MovieFlags=--overwrite")
    assert Path("job/movie.mp4").read_bytes() != source


def test_the_output_folder_is_taken_as_typed(farm):
    farm("Source=shot", "Frames=1-2", "Output=a {name} ##")
    written = sorted(path.name for path in Path("a {name} ##").rglob("*.*"))
    assert written == ["frame.0001.png", "frame.0002.png", "movie.mp4"]
