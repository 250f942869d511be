"""Runs the program on a generated story, capped, and measures what it used."""
import multiprocessing
import os
import resource
import signal
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Self

MB = 1 << 20
# The cap also counts the gigabyte that the allocator reserves without using it.
MEMORY_CAP = 3072 * MB
PATIENCE_SECONDS = 120
KEPT_OUTPUT = 64 * 1024

Content = str | Callable[[Path], None]


@dataclass(frozen=True)
class Story:
    """The program is given the first of `files`, and `route` as its standard input."""

    files: Mapping[str, Content]
    route: str = ""


@dataclass(frozen=True)
class Run:
    code: int
    seconds: float
    megabytes: float
    out: str
    err: str

    def crash(self) -> str:
        if self.code == -signal.SIGXCPU:
            return "it ran out of CPU time"
        if self.code in (0, 1, 2) and "panicked" not in self.err:
            return ""
        return f"it crashed with code {self.code}: {self.err.strip()[-200:]!r}"

    def excerpt(self) -> str:
        return f"code {self.code}, {self.out[:160]!r}, {self.err[:160]!r}"

    def __str__(self) -> str:
        return f"{self.seconds:6.3f} s {self.megabytes:4.0f} MB"


@dataclass(frozen=True)
class Verdict:
    figures: str
    fault: str


def ends_of(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(KEPT_OUTPUT)
        file.seek(max(len(start), path.stat().st_size - KEPT_OUTPUT))
        return (start + file.read()).decode(errors="replace")


def launch(command: list[str], folder: Path, cpu_cap: int) -> Run:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_cap, cpu_cap + 1))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.alarm(PATIENCE_SECONDS)

    route, out, err = (folder / name for name in ("route", "out", "err"))
    with route.open() as stdin, out.open("w") as stdout, err.open("w") as stderr:
        child = subprocess.Popen(
            command, cwd=folder / "story", env={"REA_DATA_DIR": str(folder / "data")},
            stdin=stdin, stdout=stdout, stderr=stderr, preexec_fn=cap,  # noqa: PLW1509 (the launcher has no threads)
        )
        _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    seconds = usage.ru_utime + usage.ru_stime
    return Run(child.returncode, seconds, usage.ru_maxrss / 1024, ends_of(out), ends_of(err))


def write(story: Story, folder: Path) -> None:
    (folder / "story").mkdir()
    (folder / "route").write_text(story.route, encoding="utf-8")
    for name, content in story.files.items():
        path = folder / "story" / name
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            content(path)


class Runner:
    def __init__(self, program: Path) -> None:
        self.program = program
        self.seconds = 0.0
        # A child's peak memory starts at its parent's size, so a small process launches it.
        self.launcher = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.launcher.shutdown()

    def run(self, command: str, story: Story, cpu_cap: int) -> Run:
        words = [str(self.program), *command.split(), next(iter(story.files))]
        with tempfile.TemporaryDirectory(prefix="rea-limits-") as folder:
            write(story, Path(folder))
            run = self.launcher.submit(launch, words, Path(folder), cpu_cap).result()
        self.seconds += run.seconds
        return run
