"""The changes that can be made to a source file: of one operator, constant or index each."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

OPERATORS = {
    "+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "+=": "-=", "-=": "+=", "*=": "/=",
    "/=": "*=", "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "&&": "||",
    "||": "&&", "<<": ">>", ">>": "<<", "&": "|", "|": "&",
}
# Binary operators stand between spaces, which tells them from pointers and signs.
SITE = re.compile(
    r"(?<=\s)(?P<operator>[-+*/%<>=!&|]{1,2})(?=\s)"
    r"|(?<![\w.])(?P<constant>\d+(?:\.\d+)?(?:e-?\d+)?)(?![\w.])"
    r"|(?<=\[)(?P<index>[a-z_]+)(?=\])"
)
NOT_CODE = re.compile(r'/\*.*?\*/|"(?:\\.|[^"\\])*"|^#(?:include|pragma)[^\n]*', re.S | re.M)
# A declared array or a reservation that grows can change nothing.
CAPACITY = re.compile(
    r"^\s*(?:static |const )*(?:double|int|bool|struct \w+) [^=(;]*;|\b(?:double|int) \w+\[\d+\]"
    r"|PUM_(?:RESERVE|ALLOCATE|SCRATCH)\([^;]*;",
    re.M,
)


@dataclass(frozen=True)
class Mutant:
    name: str  # from the line's text, so it outlasts edits elsewhere
    path: Path
    line: int
    text: str  # the changed line
    start: int
    end: int
    replacement: str


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def replacement_for(site: re.Match[str]) -> str | None:
    if site["operator"]:
        return OPERATORS.get(site["operator"])
    if site["index"]:
        return site["index"] + " + 1"
    constant = site["constant"]
    return str(int(constant) + 1) if constant.isdigit() else f"(1 + {constant})"


def mutants_of(root: Path, path: Path) -> Iterator[Mutant]:
    source = (root / path).read_text()
    code = NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), source)
    capacities = {at for match in CAPACITY.finditer(code) for at in range(*match.span())}
    for site in SITE.finditer(code):
        if (replacement := replacement_for(site)) is None or (site["constant"] and site.start() in capacities):
            continue
        begin, end = source.rfind("\n", 0, site.start()) + 1, source.find("\n", site.end())
        text = (source[begin : site.start()] + replacement + source[site.end() : end]).strip()
        line = source.count("\n", 0, begin) + 1
        yield Mutant(digest(f"{path} {text}"), path, line, text, *site.span(), replacement)


def changed(source: str, mutants: list[Mutant]) -> str:
    for mutant in sorted(mutants, key=lambda mutant: -mutant.start):
        source = source[: mutant.start] + mutant.replacement + source[mutant.end :]
    return source
