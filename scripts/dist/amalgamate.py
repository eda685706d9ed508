"""Prints the extension as one C file. Usage: amalgamate.py PUBLIC_HEADER SOURCE...

Each header is inlined where it is first included, so the first source is the one that configures
the public header. All but the public names become static, and a name that is private to one source
gets that source's path as a suffix if another file declares it too.
"""

from __future__ import annotations

import re
import sys
from pathlib import Path

from c_source import Kind, declarations, macros, tokenize

INCLUDE = re.compile(r'^#include "(.+)"\n', re.MULTILINE)
PUBLIC_PREFIX = "sqlite3_"
# SQLite's macros would export the pointer, and clash with other extensions in the same library.
API_POINTER = """#if !defined(SQLITE_CORE) && !defined(SQLITE_OMIT_LOAD_EXTENSION)
static const sqlite3_api_routines *sqlite3_api;
#endif
"""
PREAMBLE = """/* Tombstone: soft delete, trash and exact undo for SQLite. Generated; do not edit.
 * Compile with -DSQLITE_CORE to link it into a program, or without to get a loadable extension.
 *
{licence}
 */
"""


class File:
    def __init__(self, path: str) -> None:
        text = Path(path).read_text(encoding="utf-8")
        text = text.replace("SQLITE_EXTENSION_INIT1\n", "")
        text = text.replace("SQLITE_EXTENSION_INIT3\n", API_POINTER)
        self.path = path
        self.includes: list[str] = INCLUDE.findall(text)
        self.tokens = tokenize(text)
        self.declarations = list(declarations(self.tokens))
        self.names = macros(self.tokens)
        for declaration in self.declarations:
            self.names.update(declaration.names)

    def rename(self, name: str) -> None:
        kind = self.names[name]
        for token in self.tokens:
            is_member = token.follows_member_operator or (token.in_struct and kind is Kind.OBJECT)
            if token.text == name and (kind is Kind.MACRO or not is_member):
                token.text += "_" + re.sub(r"\W", "_", self.path[:-len(".c")])

    def make_static(self) -> None:
        for declaration in self.declarations:
            if all(name.startswith(PUBLIC_PREFIX) for name in declaration.objects):
                continue
            first = declaration.tokens[0]
            if first.text == "extern":
                first.text = "static"
            elif all(token.text != "static" for token in declaration.tokens):
                first.text = "static " + first.text


class Amalgamation:
    def __init__(self, public_header: str, sources: list[str]) -> None:
        self.public_header = public_header
        self.sources = [File(path) for path in sources]
        self.headers: dict[str, File] = {}
        self.written: set[str] = set()
        self.private = {source.path: self.private_names(source) for source in self.sources}

    def visible_names(self, file: File, seen: set[str]) -> set[str]:
        names: set[str] = set()
        for path in file.includes:
            if path in seen:
                continue
            seen.add(path)
            if path not in self.headers:
                self.headers[path] = File(path)
            names |= set(self.headers[path].names) | self.visible_names(self.headers[path], seen)
        return names

    def private_names(self, source: File) -> list[str]:
        shared = self.visible_names(source, set())
        return [name for name in source.names if name not in shared]

    def check_headers(self) -> None:
        owners: dict[str, str] = {}
        for path, header in self.headers.items():
            for name, kind in header.names.items():
                # Declaring a type ahead is repeated freely. The compiler reports a real clash.
                if kind is not Kind.TYPE and owners.setdefault(name, path) != path:
                    sys.exit(f"amalgamate: {owners[name]} and {path} both declare {name}; "
                             "rename one")

    def resolve_clashes(self) -> None:
        files = [*self.sources, *self.headers.values()]
        for source in self.sources:
            for name in self.private[source.path]:
                if any(name in other.names for other in files if other is not source):
                    source.rename(name)

    def include(self, directive: re.Match[str]) -> str:
        path = directive[1]
        if path in self.written:
            return ""
        self.written.add(path)
        if path == self.public_header:
            return f'#include "{Path(path).name}"\n'
        return self.text_of(self.headers[path])

    def text_of(self, file: File) -> str:
        file.make_static()
        text = INCLUDE.sub(self.include, "".join(token.text for token in file.tokens))
        return f"\n/******** {file.path} ********/\n{text}"

    def text(self) -> str:
        self.check_headers()
        self.resolve_clashes()
        licence = Path("LICENSE").read_text(encoding="utf-8").splitlines()
        parts = [PREAMBLE.format(licence="\n".join(f" * {line}".rstrip() for line in licence))]
        for source in self.sources:
            parts.append(self.text_of(source))
            parts += [f"#undef {name}\n" for name in macros(source.tokens)
                      if name in self.private[source.path]]
        return "".join(parts)


if __name__ == "__main__":
    sys.stdout.buffer.write(Amalgamation(sys.argv[1], sys.argv[2:]).text().encode())
