"""A real player in another process, driven through --control."""

import json
import re
import subprocess
import sys
import time

import imageio.v3 as imageio

import hdrplay

PATIENCE = 120  # seconds; only against a hang


class Controlled:
    def __init__(self, folder, *words, environment=None):
        self.folder, self._errors = folder, folder / ".errors"
        command = [sys.executable, "-m", "hdrplay", *map(str, words), "--control", "--backend=cpu"]
        with self._errors.open("w") as errors:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": errors}
            self.process = subprocess.Popen(command, cwd=folder, env=environment, **pipes)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    @property
    def errors(self):
        return self._errors.read_text()

    @property
    def port(self):
        self.ask()
        return int(re.search(r"listening on 127\.0\.0\.1:(\d+)", self.errors)[1])

    def send(self, line):
        self.process.stdin.write(line + b"\n")
        self.process.stdin.flush()
        answer = self.process.stdout.readline()
        assert answer, self.errors
        return json.loads(answer)

    def ask(self, **request):
        answer = self.send(json.dumps(request).encode())
        assert answer["ok"], answer
        return answer

    def until(self, condition):
        give_up = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < give_up, self.errors
            time.sleep(0.02)

    def picture(self):
        return self._saved("save_picture", ".png", imageio.imread)

    def light(self):
        return self._saved("save_frame", ".exr", lambda path: hdrplay.open(path)[0].rgb())

    def _saved(self, action, suffix, read):
        self.ask(action=action)
        (path,) = self.folder.glob(f"hdrplay-*{suffix}")
        values = read(path)
        path.unlink()
        return values
