"""Times the build of the wheel: `python benchmarks/build.py [COMMIT]` beside that commit's.

It also times the quick build, from nothing and after an edit of one function.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
WHEEL = (sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "--no-build-isolation", ".")


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(title, folder, **environment):
    start, cpu = time.perf_counter(), cpu_seconds()
    subprocess.run(WHEEL, cwd=folder, env=os.environ | environment, check=True)
    seconds = time.perf_counter() - start
    print(f"{title:32} {seconds:5.0f} s, and {cpu_seconds() - cpu:4.0f} s of CPU time", flush=True)
    return seconds


def checked_out(commit, folder):
    folder.mkdir()
    files = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "x"], cwd=folder, input=files.stdout, check=True)
    return folder


def main(other=None):
    with tempfile.TemporaryDirectory() as name:
        ours = timed("This commit", checked_out("HEAD", Path(name, "ours")))
        if other:
            theirs = timed(other, checked_out(other, Path(name, "theirs")))
            print(f"This commit takes {ours / theirs:.2f} times as long.")
        quick = checked_out("HEAD", Path(name, "quick"))
        timed("The quick build", quick, RACKWISE_BUILD="quick")
        edited = quick / "src" / "rackwise" / "systems" / "crane" / "core" / "crane.py"
        with edited.open("a", encoding="utf-8") as file:
            file.write("\n\ndef edited() -> int:\n    return 1\n")
        timed("The quick build after an edit", quick, RACKWISE_BUILD="quick")


if __name__ == "__main__":
    main(*sys.argv[1:])
