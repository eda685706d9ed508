"""Reads just enough C to tell what a file declares at file scope."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Iterator

TOKEN = re.compile(
    r"""(?P<space> /\*.*?\*/ | //[^\n]* | \\\n | \s )
      | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \d[\w.]* | \w+ | -> | .""",
    re.DOTALL | re.VERBOSE,
)
TAG_KEYWORDS = ("struct", "union", "enum")
NOT_NAMES = ("__attribute__", "__declspec", "_Alignas", "_Static_assert")


class Kind(Enum):
    MACRO = auto()
    TYPE = auto()
    CONSTANT = auto()
    OBJECT = auto()  # a function or a variable


@dataclass
class Token:
    text: str
    is_space: bool
    in_directive: bool
    in_struct: bool = False
    follows_member_operator: bool = False


@dataclass
class Declaration:
    tokens: list[Token]
    names: dict[str, Kind] = field(default_factory=dict)

    @property
    def objects(self) -> list[str]:
        return [name for name, kind in self.names.items() if kind is Kind.OBJECT]


def tokenize(text: str) -> list[Token]:
    """Joining the tokens' texts gives `text` back."""
    tokens = []
    in_directive = False
    previous = ""
    for match in TOKEN.finditer(text):
        in_directive = match[0] == "#" or (in_directive and match[0] != "\n")
        token = Token(match[0], match.lastgroup == "space", in_directive)
        token.follows_member_operator = previous in (".", "->")
        if not token.is_space:
            previous = token.text
        tokens.append(token)
    mark_struct_bodies(code_of(tokens))
    return tokens


def code_of(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if not token.is_space and not token.in_directive]


def opens_body_of(keywords: tuple[str, ...], code: list[Token], brace: int) -> bool:
    return any(token.text in keywords for token in code[max(brace - 2, 0):brace])


def mark_struct_bodies(code: list[Token]) -> None:
    bodies = [False]
    for i, token in enumerate(code):
        if token.text == "{":
            bodies.append(opens_body_of(("struct", "union"), code, i))
        elif token.text == "}":
            bodies.pop()
        token.in_struct = bodies[-1]


def macros(tokens: list[Token]) -> dict[str, Kind]:
    words = [token.text for token in tokens if token.in_directive and not token.is_space]
    return {word: Kind.MACRO for i, word in enumerate(words) if words[i - 2:i] == ["#", "define"]}


def declarations(tokens: list[Token]) -> Iterator[Declaration]:
    """Yields each declaration at file scope, without its function body or initializers."""
    kept: list[Token] = []
    depth = 0
    in_initializer = in_function = False
    for token in code_of(tokens):
        if depth == 0:
            in_initializer = token.text == "=" or (in_initializer and token.text not in (",", ";"))
            in_function = token.text == "{" and not in_initializer and kept[-1].text == ")"
        if not in_initializer and not in_function:
            kept.append(token)
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if depth == 0 and (in_function or token.text == ";"):
            yield Declaration(kept, declared_names(kept))
            kept = []


def declared_names(code: list[Token]) -> dict[str, Kind]:
    words = [token.text for token in code] + ["", ""]
    is_typedef = words[0] == "typedef"
    names = {}
    inside: list[str] = []
    for i, word in enumerate(words):
        if word in ("(", "[", "{"):
            inside.append("enum" if word == "{" and opens_body_of(("enum",), code, i) else word)
        elif word in (")", "]", "}"):
            inside.pop()
        elif not word.isidentifier() or word in NOT_NAMES:
            continue
        elif words[i - 1] in TAG_KEYWORDS:
            if words[i + 1] in ("{", ";") or (is_typedef and not inside):
                names[word] = Kind.TYPE
        elif inside[-1:] == ["enum"] and words[i - 1] in ("{", ","):
            names[word] = Kind.CONSTANT
        elif is_declarator(words, i, inside):
            names[word] = Kind.TYPE if is_typedef else Kind.OBJECT
    return names


def is_declarator(words: list[str], i: int, inside: list[str]) -> bool:
    if inside:  # only as in `int (*name)(void)`
        before = [word for word in words[:i] if word != "const"]
        return inside == ["("] and before[-2:] == ["(", "*"]
    return words[i + 1] in ("(", "[", ",", ";") and words[i + 1:i + 3] != ["(", "*"]
