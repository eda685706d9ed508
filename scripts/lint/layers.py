"""Fails if a module depends on a higher layer, or if modules depend on each other in a circle.

Usage: layers.py FILE...

A module is a .c file with the header of the same name. It depends on another if it includes that
header, or uses a function or variable that the other defines, whichever header declares it.

The command is a program of its own: of the extension it may use only the public header.
"""

from __future__ import annotations

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# From the top down, as in docs/architecture.md.
LAYERS = ["ext/tombstone", "ext/api/", "vtab/", "ext/verbs/", "ext/doctor/", "ext/setup/",
          "ext/rules/", "ext/catalog/", "ext/base/"]
COMMAND = "ext/cli/"
COMMAND_LAYERS = [COMMAND + part for part in ["main", "arguments", "usage", "commands/", "migrate/",
                                              "base/"]]
PUBLIC_HEADER = "ext/tombstone"

INCLUDE = re.compile(r'^#include "(.+)\.h"', re.MULTILINE)
COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.DOTALL)
# clang-format starts a line with a name only at the top level.
TOP_LEVEL = re.compile(r"^(?!typedef|extern)(?=\w)([^;{}(=\[#]*?)(\w+)"
                       r"(?:\([^;{}]*\) \{|(?:\[\w*\])* =)", re.MULTILINE)
PROTOTYPE = re.compile(r"^\w[^;{}]*;", re.MULTILINE)
# A bare word is more likely a local variable than a function that is passed by name.
USE = re.compile(r"(?<![\w.])(?<!->)(\w+(?=\()|\w+_\w+)")

# For each module, what it depends on, and why.
Graph = dict[str, dict[str, str]]


def module_of(path: str) -> str:
    return path.removesuffix(".c").removesuffix(".h")


def layer_of(module: str) -> int:
    for position, prefix in enumerate(COMMAND_LAYERS + LAYERS):
        if module.startswith(prefix):
            return position
    sys.exit(f"{module} is in no layer")


def read_graph(paths: list[str]) -> Graph:
    graph: Graph = {module_of(path): {} for path in paths}
    definers: dict[str, str] = {}
    uses: dict[str, set[str]] = {}
    for path in paths:
        text = Path(path).read_text(encoding="utf-8")
        for included in INCLUDE.findall(text):
            graph[module_of(path)].setdefault(included, f"{path} includes {included}.h")
        code = COMMENT_OR_LITERAL.sub("", text)
        definitions = TOP_LEVEL.findall(code)
        definers.update({name: path for head, name in definitions if "static" not in head.split()})
        uses[path] = set(USE.findall(PROTOTYPE.sub("", code))) - {name for _, name in definitions}
    for path in paths:
        for name in sorted(uses[path] & definers.keys()):
            why = f"{path} uses {name} of {definers[name]}"
            graph[module_of(path)].setdefault(module_of(definers[name]), why)
    for module, needs in graph.items():
        needs.pop(module, None)
    return graph


def find_faults(graph: Graph) -> list[str]:
    faults = [f"points up: {why}" for module, needs in graph.items()
              for needed, why in needs.items() if layer_of(needed) < layer_of(module)]
    faults += [f"not public: {why}" for module, needs in graph.items()
               for needed, why in needs.items() if module.startswith(COMMAND)
               and not needed.startswith(COMMAND) and needed != PUBLIC_HEADER]
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return faults
        except CycleError as error:
            circle = error.args[1][::-1]
            # Each step is taken out, so that the next search finds another circle.
            steps = [graph[module].pop(needed) for module, needed in zip(circle, circle[1:])]
            faults.append("circle: " + "; ".join(steps))


def main(paths: list[str]) -> str:
    # The two are read apart, since the extension's inner names are hidden from the command.
    command = [path for path in paths if path.startswith(COMMAND)]
    extension = [path for path in paths if path not in command]
    return "\n".join(find_faults(read_graph(extension) | read_graph(command)))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) or 0)
