"""The inks and tools that all the samples' pictures share. Needs rsvg-convert and pngquant."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random

INK, RIVER, SLATE, MIST = "#152834", "#24505c", "#4d7078", "#a9968a"
PAPER, SAND, PEACH, RUST, LAMP = "#f6e8cb", "#f2d3a4", "#ecb587", "#d2603c", "#ffc857"
SAGE, BRICK, WHITE = "#9db8ad", "#9c4632", "#fffaf0"
SAMPLES = Path(__file__).resolve().parents[2] / "sample_stories"

rng = Random()
_shapes: list[str] = []


@contextmanager
def picture(story: str, name: str, width: int, height: int, ground: str = PAPER) -> Iterator[None]:
    """Saves what is drawn inside it among a story's assets. Each picture is seeded afresh."""
    rng.seed(19)
    _shapes.clear()
    box(0, 0, width, height, ground)
    yield
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{"".join(_shapes)}</svg>'
    png = _pipe(["pngquant", "64", "--nofs", "-"], _pipe(["rsvg-convert"], svg.encode()))
    (SAMPLES / story / "assets" / f"{name}.png").write_bytes(png)


def _pipe(command: list[str], data: bytes) -> bytes:
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


@contextmanager
def at(x: float, y: float, scale: float = 1, turn: float = 0, mirror: bool = False) -> Iterator[None]:
    _shapes.append(f'<g transform="translate({x} {y}) rotate({turn}) scale({-scale if mirror else scale} {scale})">')
    yield
    _shapes.append("</g>")


def fill(path: str, colour: str) -> None:
    _shapes.append(f'<path d="{path}" fill="{colour}"/>')


def line(path: str, colour: str, width: float, ends: str = "butt") -> None:
    _shapes.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="{ends}"/>')


def stroke(path: str, colour: str, width: float) -> None:
    line(path, colour, width, "round")


def box(x: float, y: float, width: float, height: float, colour: str, corner: float = 0) -> None:
    _shapes.append(f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{corner}" fill="{colour}"/>')


def oval(x: float, y: float, across: float, down: float, colour: str) -> None:
    _shapes.append(f'<ellipse cx="{x}" cy="{y}" rx="{across}" ry="{down}" fill="{colour}"/>')


def disc(x: float, y: float, radius: float, colour: str) -> None:
    oval(x, y, radius, radius, colour)


def ring(x: float, y: float, radius: float, colour: str, width: float) -> None:
    _shapes.append(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="none" stroke="{colour}" stroke-width="{width}"/>')


def cut(x: float, y: float, reach: float, depth: float, colour: str) -> None:
    """One stroke of the gouge, pointed at both ends."""
    fill(f"M{x - reach} {y}Q{x} {y - depth} {x + reach} {y}Q{x} {y + depth} {x - reach} {y}", colour)


def letter(x: float, y: float, words: str, size: float, colour: str, face: str = "URW Bookman") -> None:
    """Bold lettering, centred on x."""
    _shapes.append(
        f'<text x="{x}" y="{y}" font-family="{face}" font-weight="bold" font-size="{size}" '
        f'text-anchor="middle" fill="{colour}">{words}</text>'
    )


def bands(width: int, bottom: int, *tops: tuple[int, str]) -> None:
    """A sky of flat colours, each cut into the one above."""
    for top, colour in tops:
        box(0, top, width, bottom - top, colour)
        for _ in range(width // 20):
            rise = rng.expovariate(1 / 14)
            cut(rng.uniform(0, width), top - rise, rng.uniform(50, 150), max(2, 8 - rise / 5), colour)


def birds(x: float, y: float) -> None:
    for across, down in ((0, 0), (35, -18), (57, 12)):
        line(f"M{x + across} {y + down}q7 -5 12 3q6 -8 13 -5", INK, 2)


def imprint(colour: str) -> None:
    """The publisher's line at the foot of a cover."""
    letter(300, 866, "R E A &#160; S T U D I O", 17, colour, "URW Gothic")
