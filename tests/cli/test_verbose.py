from pathlib import Path


def test_it_logs_what_was_opened_and_chosen(run):
    words = "shot", "--headless", "--once", "--untimed", "--backend=cpu"
    assert "opened" not in run(*words).err
    log = run(*words, "--verbose").err
    assert "shot.####.exr: opened as" in log
    assert "'operator': 'drago'" in log
    assert "CPU, " in log


def test_a_swallowed_exception_shows_its_traceback_only_when_asked(run, monkeypatch):
    def broken(frame):
        raise ZeroDivisionError("by accident")

    monkeypatch.setattr("hdrplay.tonemapping.metering.meter", broken)
    assert "Traceback" not in run("info", "shot").err
    assert 'raise ZeroDivisionError("by accident")' in run("info", "shot", "--verbose").err


def test_a_fatal_error_keeps_its_one_line_last(run):
    Path("bad.exr").write_bytes(b"nothing")
    quiet, verbose = run("info", "bad.exr"), run("info", "bad.exr", "--verbose")
    assert "Traceback" in verbose.err
    assert verbose.err.endswith(quiet.err)
