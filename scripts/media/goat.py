"""Draws the cover and the map of "How Stories Branch"."""

from linocut import BRICK, INK, LAMP, MIST, PAPER, PEACH, RIVER, RUST, SAND, WHITE
from linocut import at, box, disc, fill, imprint, letter, line, oval, picture, ring, stroke

STORY = "how-stories-branch"


def goat() -> None:
    """Facing right, standing on the origin."""
    stroke("M-62 -70l-6 66M-40 -70v66M30 -70v66M50 -70l6 66", WHITE, 13)
    line("M-76 0h16M-48 0h16M22 0h16M48 0h16", INK, 10)
    box(-78, -128, 144, 72, WHITE, 32)
    fill("M-70 -110q-26 -10 -22 -38q20 10 34 26zM22 -120l30 -62l34 14l-20 80z", WHITE)
    stroke("M64 -194q-8 -36 -42 -34M76 -196q0 -38 -26 -46", INK, 7)
    fill("M48 -186q24 -22 46 -4l34 36q2 18 -18 18l-50 -14z", WHITE)
    fill("M56 -184q-30 -6 -42 14q26 8 44 -2zM98 -138l16 2l-10 32z", MIST)
    disc(86, -174, 4.5, INK)
    disc(123, -153, 3.5, INK)
    line("M38 -146l38 14", RIVER, 7)
    fill("M72 -136l13 44l-11 16l-11 -16z", RIVER)


def cake() -> None:
    for tier in range(3):
        half, top = 62 - tier * 17, -36 - tier * 34
        box(-half, top, half * 2, 35, WHITE, 4)
        for x in range(-half + 9, half - 4, 15):
            disc(x + 1, top + 10, 5, PEACH)
    oval(0, 0, 76, 6, INK)
    disc(0, -112, 9, LAMP)


with picture(STORY, "cover", 600, 900, RUST):
    stroke("M440 796V770C440 730 380 730 380 690S440 650 440 610C440 650 500 650 500 690S440 730 440 770M440 610V490", SAND, 14)
    ring(478, 566, 38, SAND, 14)
    with at(440, 486, 1.2):
        cake()
    box(0, 790, 600, 110, INK)
    with at(160, 786, 1.3):
        goat()
    letter(300, 140, "How Stories", 78, WHITE)
    letter(300, 252, "Branch", 120, WHITE)
    imprint(PAPER)

with picture(STORY, "shape", 1200, 460, PAPER):
    line("M60 250H140C220 250 200 150 280 150S340 250 420 250C340 250 360 350 280 350S220 250 140 250", RIVER, 8)
    line("M420 250H760C850 250 820 150 910 150H1080M760 250C850 250 820 350 910 350H1080", RIVER, 8)
    ring(760, 190, 58, RIVER, 8)
    fill("M742 132l28 -16v32z", RIVER)
    for x, y in ((140, 250), (420, 250), (590, 250), (760, 250)):
        disc(x, y, 17, INK)
        disc(x, y, 9, LAMP)
    for y, ending in ((150, "guest"), (350, "gatecrasher")):
        box(944, y - 30, 14, 60, RUST, 4)
        disc(1080, y, 20, INK)
        letter(1080, y + 58, ending, 26, INK, "URW Gothic")
    letter(280, 126, "tie", 26, INK, "URW Gothic")
    letter(280, 392, "hat", 26, INK, "URW Gothic")
    for x, y, shape in ((110, 310, "fork"), (446, 310, "merge"), (580, 214, "remember"), (760, 98, "loop"), (950, 98, "barred"), (950, 298, "barred")):
        letter(x, y, shape, 30, BRICK)
