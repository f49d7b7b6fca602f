"""Outlines Python files with CPython's own parser. src/language/span_check/outline.rs describes the format."""

import ast
import sys
import warnings
from itertools import accumulate
from pathlib import Path


def outline(source: bytes) -> str:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return "invalid"
    line_starts = [0, *accumulate(len(line) for line in source.splitlines(keepends=True))]
    parts = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.end_lineno and node.end_col_offset:
            first = node.decorator_list[0] if node.decorator_list else node
            start = line_starts[first.lineno - 1] + first.col_offset
            if node.decorator_list:
                start = source.rindex(b"@", 0, start)
            parts.append(f"function:{start}:{line_starts[node.end_lineno - 1] + node.end_col_offset}")
    return " ".join(parts)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for path in sys.stdin.read().splitlines():
        print(outline(Path(path).read_bytes()))
