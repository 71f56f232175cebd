"""Checks the shape of src/: its layers, its modules, and that tuning numbers have names.

A module is a .c file and the header of the same name, or either alone. One module depends on
another if it includes its header or uses a function or table that the other defines.
"""

import graphlib
import re
import sys
from collections import Counter
from pathlib import Path

MOST_MODULES = 15  # in one folder

COMMENT_OR_STRING = re.compile(r"/\*.*?\*/|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\])'", re.S)
EXTERNAL_DEFINITION = re.compile(r"^(?!static|typedef|extern|VECTORISED|ALWAYS_INLINE)\w[^;(){}=]*?(\w+)(?:\([^;{]*\)\n\{|(?:\[\])? =)", re.M)
STATIC_FUNCTION = re.compile(r"^static [^;(){}=]*?(\w+)\(", re.M)
NAMED_CONSTANT = re.compile(r"static const [^;(){}=]*=[^;]*;|^#define (?:.*\\\n)*.*", re.M)
# Halves, quarters and whole numbers come from the mathematics as often as not.
FRACTIONAL_NUMBER = re.compile(r"(?<![\w.])(?!0\.5\b|0\.25\b|\d+\.0\b)(?:\d+\.\d+(?:e[-+]?\d+)?|\d+e[-+]?\d+)")


def blank(pattern: re.Pattern[str], text: str) -> str:
    """Removes the matches, and keeps the lines where they are."""
    return pattern.sub(lambda match: "\n" * match[0].count("\n"), text)


def dependencies(sources: dict[Path, str]) -> dict[Path, set[Path]]:
    code = {path: blank(COMMENT_OR_STRING, text) for path, text in sources.items()}
    definer = {name: path for path, text in code.items() if path.suffix == ".c" for name in EXTERNAL_DEFINITION.findall(text)}
    graph: dict[Path, set[Path]] = {}
    for path, text in sources.items():
        included = {Path(name) if "/" in name else path.parent / name for name in re.findall(r'^#include "(?!pumice/)(.*)"', text, re.M)}
        own = STATIC_FUNCTION.findall(code[path])
        # A header may declare what another module defines; the command reaches the library only through its public names.
        used = {definer[name] for name in re.findall(r"(?<![.>])\b(?!pum_)\w+", code[path]) if name in definer and name not in own} if path.suffix == ".c" else set()
        module = path.with_suffix("")
        graph.setdefault(module, set()).update({other.with_suffix("") for other in included | used} - {module})
    return graph


def layer_faults(graph: dict[Path, set[Path]], layers: list[str]) -> list[str]:
    def allowed(layer: str) -> list[str]:
        return layers[: layers.index(layer) + 1] if layer in layers else [layer]

    return [f"{module} depends on {other}, which is in no layer before its own" for module, others in graph.items() for other in sorted(others) if other.parts[0] not in allowed(module.parts[0])]


def cycle_faults(graph: dict[Path, set[Path]]) -> list[str]:
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as cycle:
        return ["modules depend on each other: " + " -> ".join(str(module) for module in reversed(cycle.args[1]))]
    return []


def size_faults(graph: dict[Path, set[Path]]) -> list[str]:
    sizes = Counter(module.parent for module in graph)
    return [f"{folder} has {size} modules; split it, since {MOST_MODULES} is the most" for folder, size in sizes.items() if size > MOST_MODULES]


def text_faults(path: Path, text: str, sources: dict[Path, str]) -> list[str]:
    faults = []
    if not text.startswith("/* ") and (path.suffix == ".h" or path.with_suffix(".h") not in sources):
        faults.append(f"{path}:1: open with a comment on what the module computes")
    for number, line in enumerate(blank(NAMED_CONSTANT, blank(COMMENT_OR_STRING, text)).split("\n"), 1):
        faults += [f"{path}:{number}: give {literal} a name, as a static const" for literal in FRACTIONAL_NUMBER.findall(line)]
    return faults


def faults_of(root: Path) -> list[str]:
    sources = {path.relative_to(root): path.read_text() for path in sorted(root.rglob("*.[ch]"))}
    layers = re.findall(r"set\(PUMICE_LAYERS ([^)]*)\)", (root / "CMakeLists.txt").read_text())[0].split()
    graph = dependencies(sources)
    faults = layer_faults(graph, layers) + cycle_faults(graph) + size_faults(graph)
    return faults + [fault for path, text in sources.items() for fault in text_faults(path, text, sources)]


if __name__ == "__main__":
    sys.exit("\n".join(faults_of(Path(__file__).resolve().parents[1] / "src")) or 0)
