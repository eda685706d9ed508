"""Runs the examples of a Markdown page as a reader would. Usage: examples.py PAGE

Each section runs as one shell script in a new folder under the current one. What follows a block's
opening fence says what the block is:

  sh          commands, which must succeed
  sh either   one of several ways; the section runs once for each
  text        exactly what the commands just before it print
  LANG FILE   a file to write

$EXAMPLE_SETUP is run first, with the section's heading as $1.
"""

import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Optional

BLOCK_OR_HEADING = re.compile(r"^ *```([^\n]*)\n(.*?)^ *```$|^#+ ([^\n]*)", re.M | re.S)
SECONDS_ALLOWED = 400


class Block(NamedTuple):
    info: str
    text: str


def read_sections(page: Path) -> dict[str, list[Block]]:
    sections: dict[str, list[Block]] = {}
    current = ""
    for info, text, heading in BLOCK_OR_HEADING.findall(page.read_text(encoding="utf-8")):
        if heading:
            current = heading
        else:
            sections.setdefault(current, []).append(Block(info, text))
    return sections


def script_of(blocks: list[Block]) -> str:
    lines = [os.environ.get("EXAMPLE_SETUP", "")]
    for info, text in blocks:
        language, _, name = info.partition(" ")
        if language == "sh":
            lines.append(f"{{\n{text}}} >.printed")
        elif info == "text":
            lines.append(f"printf %s {shlex.quote(text)} | diff - .printed")
        elif name:
            lines.append(f"printf %s {shlex.quote(text)} >{shlex.quote(name)}")
        else:
            sys.exit(f"examples: no way to run a block marked '{info}'; give it a file name")
    return "\n".join(lines)


def ways_through(blocks: list[Block]) -> list[list[Block]]:
    choices = [block for block in blocks if block.info == "sh either"]
    return [[block for block in blocks if block is choice or block not in choices]
            for choice in choices] or [blocks]


def problem_with(heading: str, script: str) -> Optional[str]:
    folder = tempfile.mkdtemp(prefix="example-", dir=Path.cwd())
    with tempfile.TemporaryFile("w+") as log:
        shell = subprocess.Popen(["sh", "-euc", script, "example", heading], cwd=folder,
                                 stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                                 start_new_session=True)
        try:
            with suppress(subprocess.TimeoutExpired):
                shell.wait(SECONDS_ALLOWED)
        finally:
            # Servers that the example started end with it.
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
        log.seek(0)
        return None if shell.wait() == 0 else f"{script}\n---- it said:\n{log.read()[-4000:]}"


def main(page: str) -> int:
    passed = failed = 0
    for heading, section in read_sections(Path(page)).items():
        for blocks in ways_through(section):
            problem = problem_with(heading, script_of(blocks))
            if problem:
                print(f"FAILED: {page}: {heading}\n{problem}")
            passed += not problem
            failed += bool(problem)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
