"""Runs the real command line, and writes what its window holds after each turn of the loop.

python observed.py STATE.json [arguments of hdrplay]
"""

import json
import sys
from pathlib import Path

from hdrplay.cli.main import start
from hdrplay.ui import event_loop

STATE = Path(sys.argv[1])
boxes = {}  # of each control, by name
texts = []  # drawn in the latest layout
sentences = set()  # the long texts ever drawn, since a notice soon goes
counter_lags = []  # at each drawing: the frame drawn, less the number on the bar
counts = {"turns": 0, "drawings": 0}


def after(owner, name, observer):
    original = getattr(owner, name)

    def observed(*arguments, **keywords):
        result = original(*arguments, **keywords)
        observer(*arguments)
        return result

    setattr(owner, name, observed)


def watch_panels():
    from slimgui import imgui

    def note_box(name, *_):
        boxes[name.removeprefix("##")] = [*imgui.get_item_rect_min(), *imgui.get_item_rect_max()]

    after(imgui, "new_frame", lambda: (boxes.clear(), texts.clear()))
    after(imgui.DrawList, "add_text", lambda *all_: texts.extend(a for a in all_ if type(a) is str))
    after(imgui, "text", texts.append)
    for widget in ("invisible_button", "input_text", "input_text_with_hint", "checkbox"):
        after(imgui, widget, note_box)
    for widget in ("selectable", "menu_item"):
        after(imgui, widget, note_box)
    for opener in ("begin_combo", "begin_menu"):
        original = getattr(imgui, opener)

        def observed(name, *others, original=original):
            is_open = original(name, *others)
            if not is_open:
                note_box(name)
            return is_open

        setattr(imgui, opener, observed)


def note_drawing(loop):
    counts["drawings"] += 1
    sentences.update(text for text in texts if len(text) > 60 and "·" not in text)
    player = loop.controller.player
    if player.prepared and (number := next(filter(str.isdigit, texts), None)):
        counter_lags.append(player.clip.number(player.prepared.index) - int(number))


def write_state(shown):
    counts["turns"] += 1
    session, view, player = shown.controller.session, shown.controller.view, shown.controller.player
    transport, picture = player.transport, player.prepared
    placement, audio = view.placement, player.audio
    state = counts | {
        "ready": bool(picture and picture.settled and picture.index == transport.index),
        "shown": player.counter.shown,
        "index": transport.index,
        "playing": transport.playing,
        "speed": transport.speed * transport.direction,
        "loop": transport.loop,
        "range": [transport.first, transport.last],
        "source": session.playlist.index,
        "layer": player.clip.info.layer,
        "look": player.look.settings(),
        "size": view.size,
        "scale": view.scale,
        "placement": placement and [placement.left, placement.top, placement.width],
        "audio": audio and [audio.volume, audio.muted, audio.track],
        "pointer": view.pointer,
        "counter_lags": counter_lags,
        "boxes": boxes,
        "texts": texts,
        "sentences": list(sentences),
        "has_panels": "slimgui" in sys.modules,
    }
    draft = STATE.with_suffix(".part")
    draft.write_text(json.dumps(state))
    draft.replace(STATE)


if "--no-ui" not in sys.argv:
    watch_panels()
after(event_loop.EventLoop, "_redraw", note_drawing)
after(event_loop.EventLoop, "turn", write_state)
del sys.argv[1]
sys.exit(start())
