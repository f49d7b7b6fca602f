"""Measures Cognate on real code and prints the tables of docs/performance.md. `make bench` runs it."""

import argparse
import os
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import dedup
import headline
import languages
import scaling
from harness import Bench

# Each section, with the corpora that it reads.
SECTIONS: dict[str, tuple[Callable[[Bench], None], list[str]]] = {
    "runs": (headline.whole_runs, headline.CORPORA),
    "commands": (headline.commands, ["openjdk"]),
    "stages": (headline.stages, headline.CORPORA),
    "languages": (languages.languages, list(languages.CORPUS.values())),
    "reuse": (headline.reuse, headline.CORPORA),
    "shards": (headline.shards, ["linux"]),
    "memory": (headline.memory, ["linux"]),
    "copies": (scaling.copies, []),
    "renamed": (scaling.renamed, []),
    "dedup": (partial(dedup.compare, name="openjdk", corpora=["openjdk"], with_mistakes=True), ["openjdk"]),
    "dedup-real": (partial(dedup.compare, name="real", corpora=scaling.REAL, with_mistakes=False), scaling.REAL),
    "crowd": (dedup.crowd, ["openjdk"]),
    "scale": (partial(scaling.scale, with_synthetic=True), scaling.REAL),
    "scale-real": (partial(scaling.scale, with_synthetic=False), scaling.REAL),
}


def describe_machine() -> str:
    fields = (line.split(":", 1) for line in Path("/proc/cpuinfo").read_text().splitlines() if ":" in line)
    model = next((value.strip() for name, value in fields if name.strip() == "model name"), "unknown processor")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return f"{model}, {os.cpu_count()} cores, {memory / 2**30:.0f} GiB; load average {os.getloadavg()[0]:.1f}"


def processor_ticks() -> tuple[int, int]:
    """Since boot: the ticks that a virtual machine's host gave to others, and all ticks."""
    ticks = [int(field) for field in Path("/proc/stat").read_text().split()[1:9]]
    return ticks[7], sum(ticks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path, help="for the corpora, the work folders and the plots")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="the fewest runs behind each median")
    arguments = parser.parse_args()
    names = arguments.sections or [name for name in SECTIONS if name != "scale-real"]
    if unknown := [name for name in names if name not in SECTIONS]:
        parser.error(f"no section is called {unknown[0]}")

    bench = Bench(arguments.binary.resolve(), arguments.folder.resolve(), arguments.repeats)
    bench.corpora.mkdir(parents=True, exist_ok=True)
    if corpora := sorted({corpus for name in names for corpus in SECTIONS[name][1]}):
        subprocess.run([Path(__file__).with_name("fetch-corpora.sh"), bench.corpora, *corpora], check=True)
    print(describe_machine())
    for name in names:
        before = processor_ticks()
        SECTIONS[name][0](bench)
        stolen, ticks = (now - then for now, then in zip(processor_ticks(), before, strict=True))
        print(f"\nThe host withheld {stolen / max(ticks, 1):.0%} of the processors' time during `{name}`.")
    bench.empty_work()


if __name__ == "__main__":
    main()
