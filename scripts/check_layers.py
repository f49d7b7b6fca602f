#!/usr/bin/env python3
"""Fails if a file in src/ imports from a layer above its own, if files import each other, or if clap leaves cli/."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top. Modules on one line may use each other, as long as no circle results.
LAYERS = [
    ["main", "lib"],
    ["cli"],
    ["api"],
    ["lsp", "eval", "gate", "inspect"],
    ["pipeline"],
    ["formats"],
    ["results", "search"],
    ["stages"],
    ["corpus"],
    ["dataset"],
    ["source"],
    ["language"],
    ["similarity"],
    ["error", "escape"],
]
STAGES = {"tokenize", "rank", "index", "query", "verify", "choose", "write"}

Module = tuple[str, ...]


def code_of(file: Path) -> str:
    """A file without its comments and its tests, which may use any layer."""
    text = re.sub(r"^\s*//.*$", "", file.read_text(), flags=re.MULTILINE)
    # In an inline module, `super` is the file itself.
    inline_module = re.compile(r"^(?:pub\S* )?mod \w+ \{$.*?^\}", flags=re.MULTILINE | re.DOTALL)
    text = inline_module.sub(lambda module: re.sub(r"(?<![\w:])super::", "self::", module[0]), text)
    return re.split(r"^(?:#\[cfg\(test\)\]\n)?(?:pub\S* )?mod tests \{", text, flags=re.MULTILINE)[0]


def expand(tree: str) -> Iterator[Module]:
    """The paths that `a::{b, c::{self, d as e}}` stands for."""
    innermost = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if innermost:
        items = (innermost[1] + item.strip() for item in innermost[2].split(",") if item.strip())
        yield from expand(tree[: innermost.start()] + ",".join(items) + tree[innermost.end() :])
        return
    for path in tree.split(","):
        yield tuple(path.split(" as ")[0].strip().removesuffix("::self").split("::"))


class Crate:
    def __init__(self, source: Path) -> None:
        files = (
            file for file in source.rglob("*.rs") if not re.search(r"\btest(s|_support)\b", self.name(file, source))
        )
        self.code = {tuple(self.name(file, source).removesuffix("/mod").split("/")): code_of(file) for file in files}

    @staticmethod
    def name(file: Path, source: Path) -> str:
        return file.relative_to(source).with_suffix("").as_posix()

    def absolute(self, module: Module, path: Module) -> Module | None:
        """A path from the crate's root, or None for one in another crate."""
        base = () if module == ("lib",) else module
        if path[0] == "crate":
            return path[1:]
        if path[0] == "super":
            return self.absolute(base[:-1], path[1:] if path[1] == "super" else ("self", *path[1:]))
        if path[0] == "self":
            return base + path[1:]
        return base + path if (*base, path[0]) in self.code else None

    def uses(self, module: Module, prefix: str) -> Iterator[Module]:
        for tree in re.findall(rf"^\s*{prefix}use ([^;]+);", self.code[module], flags=re.MULTILINE):
            yield from filter(None, (self.absolute(module, path) for path in expand(tree)))

    def home(self, path: Module) -> Module:
        """The file that defines what a path names, with re-exports followed."""
        depth = max((depth for depth in range(len(path) + 1) if path[:depth] in self.code), default=0)
        module = path[:depth] or ("lib",)
        if depth < len(path):
            for other in self.uses(module, r"(?:pub\S* )?"):
                if other[-1] == path[depth] and other[:-1] != module:
                    return self.home(other + path[depth + 1 :])
        return module

    def imports(self, module: Module) -> set[Module]:
        """A re-export is no import: it is counted for the file that uses the name."""
        body = re.sub(r"^\s*(?:pub\S* )?use [^;]+;", "", self.code[module], flags=re.MULTILINE)
        inline = (tuple(path.split("::")) for path in re.findall(r"(?<![\w:])\w+(?:::\w+)+", body))
        paths = [*self.uses(module, ""), *filter(None, (self.absolute(module, path) for path in inline))]
        # `use crate::source;` imports whichever of its items the body names.
        for name, whole in [(path[-1], path) for path in paths if path in self.code]:
            paths += [(*whole, item) for item in re.findall(rf"(?<![\w:]){name}::(\w+)", body)]
        return {self.home(path) for path in paths} - {module}


def faults(source: Path) -> Iterator[str]:
    crate = Crate(source)
    depth = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
    graph = {module: crate.imports(module) for module in sorted(crate.code)}
    for module, imports in graph.items():
        name = "/".join(module)
        if module[0] not in depth:
            yield f"{name} is in no layer; add it to LAYERS and to ARCHITECTURE.md"
            continue
        if module[0] != "cli" and re.search(r"\bclap\b", crate.code[module]):
            yield f"{name} uses clap, which belongs in cli/"
        for other in sorted(imports):
            if depth.get(other[0], len(LAYERS)) < depth[module[0]]:
                yield f"{name} imports {'/'.join(other)}, which is in a higher layer"
            stages = {path[1] for path in (module, other) if path[0] == "stages" and path[1:2] and path[1] in STAGES}
            if len(stages) > 1:
                yield f"{name} imports {'/'.join(other)}, and no stage may import another"
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1]
            yield "these import each other: " + " <- ".join("/".join(module) for module in circle)
            graph[circle[1]].discard(circle[0])


def main() -> int:
    found = list(faults(Path(sys.argv[1] if len(sys.argv) > 1 else "src")))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
