"""Set up a virtual environment and run ruff, mypy and pytest: `python3 tools/check.py`.

Any arguments go to pytest.
"""

import subprocess
import sys

from environment import ROOT, prepare

CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["pytest", *sys.argv[1:]],
)


def main() -> int:
    python = str(prepare(for_development=True))
    failed = []
    for check in CHECKS:
        print("==", *check, flush=True)
        if subprocess.call([python, "-m", *check], cwd=ROOT):
            failed.append(" ".join(check))
    print(f"failed: {', '.join(failed)}" if failed else "all checks passed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
