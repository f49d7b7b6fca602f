"""Running the `cognate` command."""

import os
import signal
import subprocess
import warnings
from collections.abc import Mapping, Sequence
from importlib import metadata

StrPath = str | os.PathLike[str]
Option = StrPath | int | float | bool | Sequence[StrPath | int | float] | None


class CognateError(Exception):
    """The message names the file, the cause and the remedy. It calls a keyword argument by its flag."""


class CognateWarning(UserWarning):
    """A file was skipped or read only in part, for example."""


def _program() -> str:
    """The one from this wheel, whatever is on the path."""
    for file in metadata.files("cognate-clones") or []:
        if file.name == "cognate" and os.path.isfile(file.locate()):
            return str(file.locate())
    raise CognateError("the cognate command is missing; install cognate-clones again")


def _flags(options: Mapping[str, Option]) -> list[str]:
    flags = []
    for name, value in options.items():
        for one in value if isinstance(value, Sequence) and not isinstance(value, str) else [value]:
            if one is not None:
                text = os.fspath(one) if isinstance(one, str | os.PathLike) else str(one).lower()
                flags.append(f"--{name.rstrip('_').replace('_', '-')}={text}")
    return flags


def run(command: str, sources: Sequence[str], options: Mapping[str, Option], warns: bool = True) -> str:
    """Gives standard output. No `cognate.toml` is read unless `config` names it."""
    arguments = [_program(), command, *_flags({"config": os.devnull, **options}), "--", *sources]
    pipe = subprocess.PIPE
    # In a group of its own, it gets one Ctrl-C from here, and not a second from the terminal.
    with subprocess.Popen(
        arguments, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace", start_new_session=True
    ) as process:
        try:
            output, messages = process.communicate()
        except BaseException:
            # This lets it delete its unfinished files and cancel its jobs.
            process.send_signal(signal.SIGTERM)
            process.communicate()
            raise
    lines = messages.splitlines()
    if process.returncode != 0:
        cause = "\n".join(line for line in lines if not line.startswith("warning: ")).split("\n\nUsage:")[0]
        raise CognateError(cause.removeprefix("error: ") or f"cognate ended with status {process.returncode}")
    for line in lines:
        if warns and line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), CognateWarning, stacklevel=3)
    return output
