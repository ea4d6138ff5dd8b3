"""A look that the user has made the default for a kind of source."""

import json
from pathlib import Path

import numpy as np
import pytest
from gl_cases import video
from movies import Remote

import hdrplay
from hdrplay.base.machine import config_folder
from hdrplay.settings import default_looks
from hdrplay.tonemapping.look import Look


def look_of(run, *words):
    assert run("shot", "--headless", "--once", "--untimed", "--report=r.json", *words).status == 0
    return json.loads(Path("r.json").read_text())["look"]


@pytest.fixture
def natural_by_default(run):
    with Remote("shot") as remote:
        remote.run("operator_next", *["exposure_up"] * 3, "make_default")
        assert remote.said[-1].startswith("linear sources now open with natural")


@pytest.mark.usefixtures("natural_by_default")
def test_it_serves_later_runs_and_flags_tune_it(run):
    (config_folder() / "settings.toml").write_text('operator = "reinhard"')
    assert look_of(run).items() >= {"operator": "natural", "exposure": 1}.items()
    assert look_of(run, "--exposure=2").items() >= {"operator": "natural", "exposure": 2}.items()


@pytest.mark.usefixtures("natural_by_default")
def test_naming_an_operator_sets_it_aside(run):
    assert look_of(run, "--operator=natural")["exposure"] == 0


@pytest.mark.usefixtures("natural_by_default")
def test_other_kinds_of_source_keep_their_own():
    settings = Look().changed({"saturation": 0.5})
    look = default_looks.starting_look(settings).changed({"adapt": "eye"})
    graded = look.for_source("pq")
    wanted = {"operator": "cinema", "exposure": 0, "saturation": 0.5, "adapt": "eye"}
    assert graded.settings().items() >= wanted.items()
    assert graded.for_source("linear").settings() == look.settings()


def test_a_look_made_default_stays_with_its_kind():
    look = default_looks.save(Look().changed({"operator": "natural", "exposure": 1}))
    assert look.for_source("hlg").settings() == Look(eotf="hlg").settings()
    assert look.for_source("hlg").for_source("linear").settings() == look.settings()


def test_each_frame_gets_the_default_of_its_own_transfer_function():
    sdr, hdr = video("bt1886"), video("pq")
    _, shown = hdrplay.render([sdr, hdr], adapt="none")
    assert np.array_equal(shown, hdrplay.tonemap(hdr))
