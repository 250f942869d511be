"""Judges whether a shape of story costs time and memory in proportion to its size."""
from collections.abc import Callable
from dataclasses import dataclass

from .runner import Run, Runner, Story, Verdict
from .stories import LAST_WORD

FACTOR = 8
# A square would grow 64 times. Caches and sorting make honest work grow by more than FACTOR.
MOST_TIME_GROWTH = 20
MOST_MEMORY_GROWTH = 12
NOISE_SECONDS = 0.15
CPU_CAP = 4


@dataclass(frozen=True)
class Shape:
    name: str
    build: Callable[[int], Story]
    size: int = 2_000
    # A sound story must pass the check and be read to its end, or its figures mean nothing.
    is_sound: bool = True


def misbehaviour(run: Run, shape: Shape, command: str) -> str:
    if run.crash() or not shape.is_sound:
        return run.crash()
    is_read = command != "play" or (LAST_WORD in run.out and not run.err)
    return "" if run.code == 0 and is_read else f"it did not work: {run.excerpt()}"


def excess(small: Run, large: Run) -> str:
    if large.seconds > max(NOISE_SECONDS, small.seconds * MOST_TIME_GROWTH):
        return f"time grew {large.seconds / small.seconds:.0f} times"
    if large.megabytes > small.megabytes * MOST_MEMORY_GROWTH:
        return f"memory grew {large.megabytes / small.megabytes:.0f} times"
    return ""


def try_growth(runner: Runner, shape: Shape, command: str) -> Verdict:
    sizes = (shape.size, shape.size * FACTOR)
    small, large = (runner.run(command, shape.build(size), CPU_CAP) for size in sizes)
    if excess(small, large) and large.seconds < 1:
        # A short run is easily disturbed, so it gets a second chance.
        again = runner.run(command, shape.build(sizes[1]), CPU_CAP)
        large = min(large, again, key=lambda run: run.seconds)
    fault = misbehaviour(small, shape, command) or misbehaviour(large, shape, command)
    return Verdict(f"{small} at {sizes[0]:<6} {large} at {sizes[1]}", fault or excess(small, large))
