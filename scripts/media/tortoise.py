"""Draws the cover and the picture of the Hebrew story, "The Passenger on Line 18"."""

from linocut import BRICK, INK, LAMP, PAPER, PEACH, RIVER, RUST, SAGE, SAND, SLATE, WHITE
from linocut import at, bands, box, disc, fill, imprint, letter, line, oval, picture, stroke

STORY = "line-18"


def tortoise() -> None:
    """Facing left, the way the story is read, and standing on the origin."""
    stroke("M-56 -30l-8 20M56 -30l8 20M-80 -42q-30 -4 -38 -34", SLATE, 24)
    oval(-128, -82, 25, 17, SLATE)
    disc(-134, -87, 3.5, WHITE)
    fill("M-92 -34C-88 -146 88 -146 96 -34z", BRICK)
    line("M-76 -74H78M-34 -74l-12 40M36 -74l12 40M-22 -74l-14 -36M24 -74l14 -36", PEACH, 3)
    stroke("M-92 -32H98", INK, 9)
    box(-30, -65, 62, 22, LAMP, 3)
    letter(1, -50, "Leopold", 13, INK)


def bus_stop(height: int) -> None:
    line(f"M0 0v{-height}", INK, 9)
    box(-58, -height - 96, 116, 104, INK, 10)
    box(-52, -height - 90, 104, 92, LAMP, 6)
    letter(0, -height - 21, "18", 66, INK, "URW Gothic")


def street(width: int, ground: int) -> None:
    for number, x in enumerate(range(-30, width, 170)):
        top = ground - (170, 220, 140)[number % 3]
        box(x, top, 150, ground - top, WHITE)
        box(x + 96, top - 18, 30, 14, SLATE, 7)
        line(f"M{x + 102} {top}v-6m18 0v6", SLATE, 3)
        for y in range(top + 22, ground - 40, 48):
            box(x + 18, y, 114, 18, SAGE, 9)
    box(0, ground, width, 200, RIVER)
    for number, x in enumerate(range(0, width, 60)):
        box(x, ground, 60, 16, RUST if number % 2 else PAPER)


with picture(STORY, "stop", 1200, 460):
    bands(1200, 460, (110, SAND), (230, PEACH))
    street(1200, 400)
    with at(470, 400):
        bus_stop(250)
    with at(720, 398, 1.1):
        tortoise()

with picture(STORY, "cover", 600, 900):
    bands(600, 900, (400, SAND), (540, PEACH))
    street(600, 790)
    with at(100, 790):
        bus_stop(330)
    with at(380, 788, 1.55):
        tortoise()
    letter(300, 160, "הנוסע", 130, INK, "Noto Serif Hebrew")
    letter(300, 270, "&#x202B;של קו 18&#x202C;", 88, BRICK, "Noto Serif Hebrew, Noto Serif")
    imprint(PAPER)
