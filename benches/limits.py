#!/usr/bin/env python3
"""Try each limit of docs/limits.md just under and well over, and check that cost grows linearly.

Every run has its memory and CPU time capped. It needs Linux, and a release build.
"""
import argparse
import sys
from pathlib import Path

from trials import shapes, stated
from trials.growth import try_growth
from trials.runner import Runner, Verdict


def show(name: str, verdict: Verdict) -> bool:
    mark = "FAIL" if verdict.fault else "ok"
    print(f"{mark:4} {name:44} {verdict.figures}  {verdict.fault}".rstrip(), flush=True)
    return not verdict.fault


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rea", type=Path, help="the program to try")
    parser.add_argument("names", nargs="*", help="run only the trials whose names hold one of these")
    options = parser.parse_args()

    def is_wanted(name: str) -> bool:
        return not options.names or any(part in name for part in options.names)

    passed: list[bool] = []
    with Runner(options.rea.resolve()) as runner:
        for limit in stated.LIMITS:
            for side, attempt in (("under", stated.try_under), ("over", stated.try_over)):
                if is_wanted(name := f"limit/{limit.name}/{side}"):
                    passed.append(show(name, attempt(runner, limit)))
        for shape in shapes.SHAPES:
            for command in ("check", "play"):
                if is_wanted(name := f"linear/{shape.name}/{command}"):
                    passed.append(show(name, try_growth(runner, shape, command)))
    if not passed:
        parser.error("no trial has such a name")
    print(f"{sum(passed)} passed, {passed.count(False)} failed, in {runner.seconds:.0f} s of CPU")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
