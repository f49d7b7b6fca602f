"""Each language: how fast tokenize reads it beside Java, and a whole run beside jscpd's exact mode."""

from functools import partial

from harness import Bench, Cost, megabytes, table

# For each language, jscpd's names for it.
JSCPD_FORMATS = {
    "go": "go",
    "javascript": "javascript,jsx",
    "kotlin": "kotlin",
    "php": "php",
    "python": "python",
    "ruby": "ruby",
    "rust": "rust",
    "swift": "swift",
    "typescript": "typescript,tsx",
}
CORPUS = {"java": "openjdk"} | {language: f"{language}-projects" for language in JSCPD_FORMATS}


def tokenize(bench: Bench, language: str, sizes: dict[str, int]) -> Cost:
    bench.empty_work()
    cost = bench.stage("tokenize", [CORPUS[language]])
    sizes[language] = bench.counts("tokens")["bytes"]
    return cost


def jscpd(bench: Bench, language: str) -> Cost:
    return bench.measure("jscpd", CORPUS[language], "-f", JSCPD_FORMATS[language], "-r", "silent", "--skip-comments")


def languages(bench: Bench) -> None:
    sizes: dict[str, int] = {}
    trials = {(language, "tokenize"): partial(tokenize, bench, language, sizes) for language in CORPUS}
    for language in JSCPD_FORMATS:
        trials[language, "run"] = partial(bench.first_run, CORPUS[language])
        trials[language, "check"] = partial(bench.first, "check", CORPUS[language])
        trials[language, "jscpd"] = partial(jscpd, bench, language)
    costs = dict(zip(trials, bench.in_turn(*trials.values()), strict=True))

    rates = {language: sizes[language] / 1e6 / costs[language, "tokenize"].cpu for language in CORPUS}
    rows = [
        [language, megabytes(sizes[language]), f"{rate:.0f}", f"{rate / rates['java']:.0%}"]
        for language, rate in rates.items()
    ]
    table("Tokenize, by language", ["Language", "Source", "MB a CPU second", "Of Java's rate"], rows)

    rows = []
    for language in JSCPD_FORMATS:
        own, peer = costs[language, "run"].wall, costs[language, "jscpd"].wall
        rows.append(
            [language, f"{own:.2f} s", f"{peer:.2f} s", f"{peer / own:.1f}", f"{costs[language, 'check'].wall:.2f} s"]
        )
    table("Source to CSV, by language", ["Language", "Wall", "jscpd's exact mode", "Times as fast", "check"], rows)
