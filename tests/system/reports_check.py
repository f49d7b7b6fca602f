"""Reads SARIF, CPD XML, Markdown, Parquet and terminal output with other people's programs."""

import contextlib
import csv
import html
import io
import json
import os
import pty
import re
import subprocess
import sys
import termios
import zipfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import duckdb
import jsonschema
import xmlschema
from markdown_it import MarkdownIt
from reports_support import (
    COGNATE,
    HOSTILE_COMMENT,
    HOSTILE_NAME,
    HOSTILE_PATH,
    cognate,
    spelled,
    write_hostile_sources,
    write_many_groups,
)

TOOLS = Path(sys.argv[1])
# This rule of the validator would fetch each address in the log.
OFFLINE = """<Properties><Properties Key="SARIF2006.UrisShouldBeReachable.Options">
<Property Key="RuleEnabled" Value="Disabled" Type="Driver.RuleEnabledState" /></Properties></Properties>"""


def sarif_complaints(log: str) -> set[str]:
    """The rules of SARIF itself and of GitHub that the log breaks."""
    Path("log.sarif").write_text(log)
    Path("offline.xml").write_text(OFFLINE)
    options = ["--config", str(Path("offline.xml").resolve()), "--rule-kind", "Sarif;Gh", "--log", "ForceOverwrite"]
    subprocess.run(
        [TOOLS / "sarif/Sarif.Multitool", "validate", "log.sarif", "--output", "verdict.sarif", *options],
        check=True,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1"},
    )
    verdict = json.loads(Path("verdict.sarif").read_text(encoding="utf-8-sig"))
    return {result["ruleId"] for result in verdict["runs"][0]["results"]}


def check_sarif(pairs: list[dict[str, str]]) -> None:
    log = cognate("report", "--format", "sarif")
    schema = json.loads((TOOLS / "sarif/sarif-2.1.0.json").read_text(encoding="utf-8-sig"))
    jsonschema.validate(json.loads(log), schema)
    # The validator is silent on a log that it cannot load, so its wish for the tool's home page shows that it looked.
    assert sarif_complaints(log) == {"SARIF2005"}
    assert "JSON1008" in sarif_complaints(log.replace('"startLine":8', '"startLine":0'))

    def place(location: dict[str, Any]) -> tuple[str, str]:
        physical = location["physicalLocation"]
        return unquote(physical["artifactLocation"]["uri"]), str(physical["region"]["startLine"])

    results = json.loads(log)["runs"][0]["results"]
    found = {frozenset([place(result["locations"][0]), place(result["relatedLocations"][0])]) for result in results}
    sides = [[(pair[f"path_{side}"].removeprefix("./"), pair[f"start_{side}"]) for side in "ab"] for pair in pairs]
    assert found == set(map(frozenset, sides)) and len(results) == 2 * len(pairs)


def check_cpd_xml(pairs: list[dict[str, str]]) -> None:
    (jar,) = (TOOLS / "pmd").glob("pmd-core-*.jar")
    schema = xmlschema.XMLSchema(zipfile.ZipFile(jar).read("cpd-report_1_0_0.xsd").decode(), allow="local")
    report = cognate("report", "--format", "cpd-xml")
    schema.validate(report)
    assert not schema.is_valid(report.replace(" endline=", " last="))

    duplications = ElementTree.fromstring(report).findall("{*}duplication")
    assert len(duplications) == len(pairs)
    for one in duplications:
        # Jenkins reads no `endline`.
        lengths = {int(file.attrib["endline"]) - int(file.attrib["line"]) + 1 for file in one.findall("{*}file")}
        assert lengths == {int(one.attrib["lines"])}
    fragments = {one.findall("{*}file")[0].attrib["path"]: one.findtext("{*}codefragment", "") for one in duplications}
    assert spelled(HOSTILE_COMMENT) in fragments[spelled(HOSTILE_PATH)]
    assert fragments["shop/native/queue.c"].splitlines() == Path("shop/native/queue.c").read_text().splitlines()[4:15]

    # A missing file becomes an error element, which has its own place in the schema.
    Path("shop/native/queue.c").rename("away")
    report = cognate("report", "--format", "cpd-xml")
    Path("away").rename("shop/native/queue.c")
    schema.validate(report)
    assert '<error filename="shop/native/queue.c"' in report


def check_markdown() -> None:
    parser = MarkdownIt("commonmark").enable("table")
    for options, texts in [([], [HOSTILE_NAME, HOSTILE_PATH]), (["--sample", "9"], [HOSTILE_COMMENT, HOSTILE_PATH])]:
        page = parser.render(cognate("report", "--format", "markdown", *options))
        tags = set(re.findall(r"<([^/\s>]+)", page))
        assert tags <= {
            "h2",
            "h3",
            "p",
            "ul",
            "li",
            "strong",
            "pre",
            "code",
            "table",
            "thead",
            "tbody",
            "tr",
            "th",
            "td",
        }
        spans = [html.unescape(span) for span in re.findall(r"<code[^>]*>(.*?)</code>", page, re.DOTALL)]
        assert all(any(spelled(text) in span for span in spans) for text in texts), page


def check_parquet(pairs: list[dict[str, str]]) -> None:
    cognate("report", "--format", "parquet", "-o", "pairs.parquet")
    query = "select path_a, start_a, end_b, similarity, type, name_b from 'pairs.parquet'"
    rows = duckdb.connect().execute(query).fetchall()
    found = [
        (path, str(start), str(end), f"{share:.4f}", str(kind), name) for path, start, end, share, kind, name in rows
    ]
    # Parquet needs no guard against formulas.
    assert found == [
        (p["path_a"].removeprefix("./"), p["start_a"], p["end_b"], p["similarity"], p["type"], p["name_b"].lstrip("'"))
        for p in pairs
    ]


def on_terminal(*arguments: str, **environment: str) -> str:
    """What a command shows on a terminal of 24 rows and 80 columns."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    environment = {"TERM": "xterm"} | environment
    with subprocess.Popen([COGNATE, "--quiet", *arguments], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 1 << 16):
                shown += chunk
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")


def check_terminal() -> None:
    obeyed = re.compile("[\x07\x1b\x9b\u202e]")
    for options in [["--top", "all"], ["--sample", "9"]]:
        coloured = on_terminal("report", *options)
        assert "\x1b[1m" in coloured and not obeyed.search(re.sub("\x1b\\[(0|1|2|3[1236])m", "", coloured))
        plain = on_terminal("report", *options, NO_COLOR="1")
        assert spelled(HOSTILE_PATH) in plain and not obeyed.search(plain)
    for format_name in ["csv", "json", "jsonl"]:
        shown = on_terminal("report", "--format", format_name, "--sample", "9")
        assert "\\u009b" in shown and not obeyed.search(shown)
    assert json.loads(on_terminal("report", "--format", "json")) == json.loads(cognate("report", "--format", "json"))
    assert not obeyed.search(on_terminal("inspect", ".cognate/tokens", "--blocks"))
    assert "give -o FILE" in on_terminal("report", "--format", "parquet")

    write_many_groups("many", 40)
    lines = on_terminal("run", "many", NO_COLOR="1").splitlines()
    assert 16 < sum(max(1, -(-len(line) // 80)) for line in lines) < 24, lines


def main() -> None:
    write_hostile_sources()
    pairs = list(csv.DictReader(io.StringIO(cognate("run", "shop", "=cmd", "--format", "csv"))))
    assert len(pairs) == 4 and not any(cell.startswith(tuple("=+-@")) for pair in pairs for cell in pair.values())
    check_sarif(pairs)
    check_cpd_xml(pairs)
    check_markdown()
    check_parquet(pairs)
    check_terminal()
    print("SARIF, CPD XML, Markdown, Parquet and the terminal: ok")


if __name__ == "__main__":
    main()
