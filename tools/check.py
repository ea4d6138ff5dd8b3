"""Set up a virtual environment, and run the linters, mypy and pytest: `python3 tools/check.py`.

Any arguments go to pytest.
"""

import os
import subprocess
import sys

from environment import ROOT, prepare

# One more than the cores, since many tests wait for a window or a clock.
WORKERS = min((os.cpu_count() or 1) + 1, 4)
CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["lint-imports", "--no-cache"],
    ["mypy"],
    ["pytest", f"--numprocesses={WORKERS}", "--dist=worksteal", *sys.argv[1:]],
)


def main() -> int:
    scripts = prepare(for_development=True).parent
    failed = []
    for check in CHECKS:
        print("==", *check, flush=True)
        if subprocess.call([str(scripts / check[0]), *check[1:]], cwd=ROOT):
            failed.append(" ".join(check))
    print(f"failed: {', '.join(failed)}" if failed else "all checks passed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
