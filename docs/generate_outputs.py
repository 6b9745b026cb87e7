"""Runs the commands whose output a page shows, and writes that output into the page.

Such a command stands alone in an `sh` block, right before a `text` block with the title "Output".
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).parent
EXAMPLE = re.compile(r'(```sh\nrackwise (.*)\n```\n\n```text title="Output"\n)[^`]*(?=```)')


def with_output(example):
    command = [sys.executable, "-m", "rackwise", *shlex.split(example[2])]
    return example[1] + subprocess.check_output(command, cwd=DOCS.parent, encoding="utf-8")


if __name__ == "__main__":
    for page in sorted(DOCS.rglob("*.md")):
        page.write_text(EXAMPLE.sub(with_output, page.read_text("utf-8")), encoding="utf-8")
