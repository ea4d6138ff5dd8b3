"""The real window, under the real mouse."""

import shlex
import shutil
import subprocess

import numpy as np
from PIL import Image
from ui.test_window import PICTURE, frame_shown

from hdrplay.cli.main import main


def test_the_timeline_and_the_buttons(play, shot):
    robot = play(shot)
    robot.until(lambda: not robot.state["texts"])
    robot.move(48, 345, "click", 1)  # A click lands on a button that had faded away.
    robot.expect(playing=False)
    robot.click("timeline", 0.54)
    robot.sees(lambda pixels: frame_shown(pixels) == 6)
    above = robot.place("timeline", 0.29)[0], 100
    robot.drag(robot.place("timeline", 0.9), robot.place("timeline", 0.5), above)
    robot.sees(lambda pixels: frame_shown(pixels) == 3)
    robot.click("frame_forward")
    robot.click("loop")
    robot.expect(index=4, loop="once", playing=False)
    robot.move(*robot.place("histogram"))
    robot.reads("Histogram and tone curve")
    robot.click("histogram")
    robot.reads("peak 25,600 cd/m²")
    robot.move(300, 60, "click", 3)
    robot.click("Playback")
    robot.click("Last frame")
    robot.expect(index=11)


def test_a_tuned_preset_exports_what_the_window_showed(play, shot, tmp_path, program, monkeypatch):
    robot = play(shot, "--paused", size="640x900")
    robot.press("Right", "Tab")
    robot.drag(*(robot.place("bias", across) for across in (0.7, 0.5, 0.3, 0.01)))
    robot.expect(bias=0.5)
    robot.press("ctrl+z")
    robot.expect(bias=0.85)
    robot.click("bias", 0.99)
    robot.expect(bias=1)
    robot.click("bias reset")
    robot.expect(bias=0.85)

    robot.enter("exposure value", "quiet")  # Letters in a field are not hotkeys.
    robot.reads("exposure cannot be 'quiet'")
    robot.enter("exposure value", "-12.5")  # beyond the slider's end
    robot.expect(exposure=-12.5, operator="drago")
    robot.click("exposure reset")
    robot.click("operator")
    robot.click("2")
    robot.expect(operator="reinhard")
    robot.click("saturation", 0.3)
    robot.until(lambda: robot.state["look"]["saturation"] < 0.8)
    robot.click("key auto")
    robot.expect(key="auto")
    tuned = robot.state["look"]
    robot.click("Presets")
    robot.enter("name", "mine")
    robot.reads("--preset mine")
    robot.click("save")
    robot.reads("mine exists already")
    robot.click("reset")
    robot.expect(operator="drago")
    robot.click("preset")
    robot.click("0")
    robot.expect(look=tuned)
    robot.press("Tab", "ctrl+c")
    robot.reads("copied")

    monkeypatch.chdir(tmp_path)
    assert (
        main(["export", str(shot), "--preset", "mine", "--frames", "102-102", "-o", "a.png"]) == 0
    )
    exported = np.asarray(Image.open("a.png"))
    robot.sees(lambda pixels: np.abs(pixels[270:630] - exported).max() <= 1)
    paste = [program("xclip"), "-o", "-selection", "clipboard"]
    command = subprocess.check_output(paste, env=robot.environment, text=True, timeout=60)
    assert main(shlex.split(command)[1:]) == 0
    [again] = tmp_path.glob("*/*.0102.png")
    np.testing.assert_array_equal(Image.open(again), exported)


def test_the_wipe(play, shot):
    robot = play(shot, "--paused", "--no-dither")
    robot.expect(ready=True)
    drago = robot.sees(lambda pixels: frame_shown(pixels) == 0)[PICTURE]
    robot.press("c")
    robot.reads("no tone mapping")
    robot.drag((320, 100), (400, 100), (480, 100))
    pixels = robot.sees(lambda pixels: pixels[220, 325:475].min() == 255)[PICTURE]
    np.testing.assert_array_equal(pixels[:, 500:], drago[:, 500:])

    robot.type("EEEEEE")
    robot.reads("exposure -2 stops")
    pixels = robot.sees(lambda pixels: np.array_equal(pixels[PICTURE][:, :460], drago[:, :460]))
    assert pixels[220, 500:600].mean() < drago[90, 500:600].mean() - 1


def test_zoom_pan_and_inspection(play, shot):
    robot = play(shot, "--paused", "--operator=linear", "--transfer=linear", "--no-dither")
    robot.press("p")
    robot.move(120, 180)
    # 100 × (0.2126 × 0.5 + 0.7152 × 0.25 + 0.0722 × 0.125), and then each channel × 255
    robot.reads("120, 180\n29.41 cd/m²", "source\n0.5\n0.25\n0.125", "display\n128\n64\n32")
    assert np.abs(robot.screenshot()[170, 110] - (128, 64, 32)).max() <= 1
    robot.press("v", "v")
    robot.sees(lambda pixels: np.abs(pixels[170, 110] - 64).max() <= 1)
    robot.press("x")
    robot.reads("stops from the adapted average")
    robot.sees(lambda pixels: tuple(pixels[180, 520]) == (255, 0, 255))
    robot.move(520, 180)
    robot.reads("source\nNaN")
    robot.press("x", "V", "V")

    robot.move(320, 180, "click", "--repeat", 12, "--delay", 1, 4)
    robot.expect(placement=[320 - 8 * 320, 180 - 8 * 180, 8 * 640])
    robot.reads("320, 180")
    blocks = np.repeat([0, 255] * 4, 8)
    robot.sees(lambda pixels: np.array_equal(pixels[165, 256:320, 0], blocks))
    robot.press("p")
    robot.until(lambda: not {"source", "probe off"} & set(robot.state["texts"]))
    robot.idles()
    bar = robot.screenshot()[-56:]
    robot.drag((320, 180), (300, 170), (280, 156))
    robot.expect(placement=[280 - 8 * 320, 156 - 8 * 180, 8 * 640])
    # The panels have not changed, so the bar is a copy that was put back over the new picture.
    robot.sees(lambda pixels: np.array_equal(pixels[-56:], bar))
    robot.press("z")
    robot.expect(placement=[0, 0, 640])


def test_the_focus_follows_the_pointer_and_is_no_change_to_undo(play, shot):
    robot = play(shot, "--paused")
    robot.press("m", "e")
    robot.move(160, 180)
    robot.expect(metering="center", focus_x=0.25, focus_y=0.5)
    radius = round(np.sqrt(0.15 * 640 * 360 / np.pi))  # The disc covers 15% of the frame.
    lit = robot.sees(lambda pixels: pixels[180, 158 - radius : 163 - radius].max() > 180)
    robot.move(480, 180)
    robot.sees(lambda pixels: pixels[220, 320].mean() < lit[220, 320].mean() - 30)
    robot.press("M")
    robot.move(100, 100)
    robot.press("ctrl+z")
    robot.expect(exposure=0, metering="center", focus_x=0.75, pointer=[100, 100])


def test_a_playlist_passes_over_a_bad_source_and_shows_names_plainly(play, shot, tmp_path):
    names = ["a##b %s%n.pfm", "broken.pfm", "夕焼け.pfm"]
    for name, number in zip(names, (101, 102, 105), strict=True):
        shutil.copy(shot / f"shot.0{number}.pfm", tmp_path / name)
    robot = play(*names, size="640x900")
    (tmp_path / "broken.pfm").write_bytes(b"PF\n")
    robot.press("Tab")
    robot.reads(names[0])
    robot.press("n")
    robot.reads("broken.pfm: ", names[2])
    robot.expect(source=2)
    robot.click("Source")
    robot.click("source")
    robot.click("0")
    robot.expect(source=0)
    robot.press("Tab", "N")
    robot.sees(lambda pixels: frame_shown(pixels[270:]) == 4)


def test_a_large_window_has_large_controls_which_pinned_leave_the_picture_clear(
    play, shot, managed_screen
):
    robot = play(shot, "--paused", size="1600x900", display=managed_screen)
    robot.expect(scale=1.25, placement=[0, 0, 1600])
    robot.press("shift+Tab", "shift+Tab", "p")
    height = 900 - round(82 * 1.25)
    robot.expect(placement=[(1600 - round(height * 16 / 9)) // 2, 0, round(height * 16 / 9)])
    robot.move(robot.state["placement"][0] + 1, height - 1)
    robot.reads("0, 359")  # The picture's last row is just above the bar.
    robot.press("Tab")
    robot.click("Window")
    robot.click("text size")
    robot.click("5")
    robot.expect(scale=2)
    robot.click("frame_forward")
    robot.reads("frame \n102\n (101–112)")


def test_the_settings_file_sets_the_text_size_and_an_early_warning_shows(
    play, shot, private_folders
):
    (private_folders / "config").mkdir()
    (private_folders / "config" / "settings.toml").write_text("ui-scale = 0.75\n")
    robot = play(shot, "--paused", "--operator=natural", "--bias=0.7")
    robot.until(lambda: any("bias has no effect" in each for each in robot.state["sentences"]))
    robot.expect(scale=0.75)
    robot.press("Tab")
    robot.reads("Exposure\nstops\nDisplay peak (Ldmax)\ncd/m²\nOperator\nnatural\nLocal contrast")
    robot.enter("ldmax value", "120")
    robot.expect(ldmax=120)
    assert "Out of gamut" not in robot.state["texts"]
    robot.click("Display")
    robot.reads("Out of gamut")


def test_volume_mute_and_sound_track(play, ffmpeg, tmp_path):
    inputs = ["testsrc2=s=160x90:d=1", "sine=440:d=1", "sine=880:d=1"]
    words = [word for each in inputs for word in ("-f", "lavfi", "-i", each)]
    ffmpeg(*words, "-map", 0, "-map", 1, "-map", 2, tmp_path / "clip.mp4")
    robot = play("clip.mp4", "--paused", size="960x540")
    robot.type("9990uj")
    robot.expect(audio=[0.9, True, 1])
    robot.reads("sound track 2 of 2")
    robot.click("volume", 0.5)
    robot.expect(audio=[1, False, 1])
    robot.click("mute")
    robot.until(lambda: robot.state["audio"][1])
