"""Gives each fuzz target its first inputs and its words: seeds.py PATH_TO_REA FOLDER."""

import hashlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LONGEST = 16_000
PARSERS = ("rea", "loreline", "class", "rules")
# Letters of each length in UTF-8, and signs that combine, join, set a direction or are white space.
FOREIGN = "éßİжש日﨑👍“”—→…\u0301\u200c\u200f\u00a0\u3000\ufeff"


def read(pattern: str) -> list[bytes]:
    return [path.read_bytes() for path in sorted(ROOT.glob(pattern))]


def found(regex: bytes, pattern: str) -> list[bytes]:
    return [match for text in read(pattern) for match in re.findall(regex, text, re.DOTALL)]


def written_by(rea: str, commands: Iterable[tuple[list[str], str]]) -> Iterator[bytes]:
    """The file `out` that each command writes, given its arguments and its input."""
    for arguments, lines in commands:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([rea, *arguments], input=lines.encode(), cwd=folder, capture_output=True, check=False)
            yield from (path.read_bytes() for path in Path(folder).glob("out"))


def seeds(rea: str) -> dict[str, list[bytes]]:
    samples = [str(path) for path in sorted(ROOT.glob("sample_stories/*"))]
    stories = found(rb"---\n(.*?)\n(?:\.\.\. |--- )", "tests/language/*.txt")
    stories += found(rb"```rea[^\n]*\n(.*?)```", "docs/language/*.md")
    programs = found(rb'\(\s*"((?:[^"\\]|\\.)*;)"', "tests/program/modules.rs")
    saves = ((["play", it], "1\n" * turns + ":save out\n") for it in samples for turns in range(5))
    messages = read("tests/fuzz/messages.txt")[0].splitlines(keepends=True)
    return {
        "rea": stories + read("tests/fuzz/*.rea"),
        "loreline": found(rb"(?:^|\n)((?:beat|state|function) .*?\n)(?=\S)", "tests/loreline/*.lor")
        + read("tests/loreline/*.lor")
        + read("sample_stories/*/*.lor"),
        "class": [it.replace(b'\\"', b'"').replace(b"\\n", b"\n") for it in programs]
        + read("sample_stories/*/rules/*.reac"),
        "rules": [it for story in stories for it in re.findall(rb"\{rules begin\}(.*?)\{end rules", story, re.DOTALL)],
        "package": [*written_by(rea, ((["pack", it, "-o", "out"], "") for it in samples))]
        + read("tests/fixtures/**/*.reast")
        + [it + b"\0{set a.b = 1}{a.b}\0{}" for it in read("sample_stories/*/manifest.json")],
        "save": [*written_by(rea, saves)],
        "network": [b"".join(messages[at : at + 4]) for at in range(len(messages))]
        + read("tests/fixtures/groups/*.json"),
    }


def in_other_scripts(text: bytes, turn: int) -> bytes:
    """The text with one of those before every fifth word or sign."""
    pieces = re.findall(r"\w+|.", text.decode(errors="replace"), re.DOTALL)
    for index in range(turn % 5, len(pieces), 5):
        pieces[index] = FOREIGN[(index + turn) % len(FOREIGN)] + pieces[index]
    return "".join(pieces).encode()


def main(rea: str, folder: Path) -> None:
    for target, inputs in seeds(str(Path(rea).resolve())).items():
        (folder / target).mkdir(parents=True, exist_ok=True)
        if target in PARSERS:
            inputs += [in_other_scripts(it, turn) for turn, it in enumerate(inputs)]
        inputs = [it for it in inputs if len(it) <= LONGEST]
        for data in inputs:
            (folder / target / hashlib.sha1(data).hexdigest()).write_bytes(data)
        words = {word for data in inputs for word in re.findall(rb"[a-z_]{2,20}[(=]?", data)}
        words |= {b"9223372036854775807", b"18446744073709551615", b"4294967295", b"1e308", b"-1"}
        words |= {b"".join(b"\\x%02x" % byte for byte in it.encode()) for it in FOREIGN}
        (folder / f"{target}.dict").write_bytes(b"".join(b'"%s"\n' % word for word in sorted(words)))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
