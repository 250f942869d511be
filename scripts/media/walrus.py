"""Draws the pictures of "Learn Rea"."""

from linocut import BRICK, INK, LAMP, MIST, PAPER, PEACH, RIVER, RUST, SAGE, SAND, SLATE, WHITE
from linocut import at, bands, birds, box, cut, disc, fill, imprint, letter, line, oval, picture, rng, stroke

STORY = "learn-rea"


def walrus() -> None:
    """Centred on the face; the ground is at 250."""
    fill("M-150 250C-150 120 -100 60 -84 -10C-70 -104 70 -104 84 -10C100 60 150 120 150 250z", MIST)
    stroke("M-104 132q30 22 56 24M104 132q-30 22 -56 24M-118 176q118 60 236 0", SLATE, 3)
    for side in (-1, 1):
        fill(f"M{side * 90} 200q{side * 70} 10 {side * 100} 50H{side * 70}z", SLATE)
        fill(f"M{side * 18} 40q0 70 {side * 18} 112q{side * 14} -56 {side * 10} -112z", WHITE)
        oval(side * 30, 24, 40, 31, SAND)
        disc(side * 38, -28, 6, INK)
        for across, down in ((22, 24), (38, 16), (36, 34), (52, 26)):
            disc(side * across, down, 2.2, BRICK)
    oval(0, 0, 17, 11, INK)
    fill("M-42 -76q0 -54 42 -54t42 54z", INK)
    box(-42, -88, 84, 10, RUST)
    stroke("M-58 -75H58", INK, 8)


def hotel(is_day: bool) -> None:
    bands(1200, 460, *(((130, SAND), (240, PEACH)) if is_day else ((220, RIVER),)))
    disc(930, 250 if is_day else 110, 84 if is_day else 44, RUST if is_day else PAPER)
    if is_day:
        birds(700, 100)
    else:
        for _ in range(50):
            disc(rng.uniform(0, 1200), rng.uniform(0, 170), rng.uniform(1, 2), PAPER)
    box(0, 310, 1200, 150, SLATE)
    for _ in range(60):
        cut(rng.uniform(0, 1200), rng.uniform(316, 420), rng.uniform(20, 60), 4, rng.choice((RIVER, SAGE)))
    box(200, 100, 240, 320, BRICK)
    fill("M184 102l46 -58H410l46 58z", RIVER if is_day else SLATE)
    for room in range(9):
        box(226 + room % 3 * 72, 120 + room // 3 * 62, 44, 42, SAGE if is_day else LAMP if room == 3 else INK)
    box(214, 306, 212, 34, PAPER)
    letter(320, 332, "SPLENDID", 26, INK)
    box(294, 352, 52, 68, LAMP)
    line("M440 376H1200" + "".join(f"M{x} 376v44" for x in range(480, 1200, 60)), INK, 4)
    box(0, 416, 1200, 44, INK)
    with at(690, 284, 0.54):
        walrus()


with picture(STORY, "day", 1200, 460):
    hotel(is_day=True)

with picture(STORY, "night", 1200, 460, INK):
    hotel(is_day=False)

with picture(STORY, "walrus", 400, 400, SLATE):
    disc(200, 200, 176, SAGE)
    with at(200, 190, 1.1):
        walrus()

with picture(STORY, "cover", 600, 900, RIVER):
    disc(300, 550, 236, SAGE)
    with at(300, 500, 1.15):
        walrus()
    box(0, 780, 600, 120, INK)
    box(0, 772, 600, 16, BRICK)
    fill("M506 766a34 34 0 0 1 68 0v6h-68zM535 722h10v12h-10z", LAMP)
    letter(300, 170, "Learn Rea", 92, PAPER)
    letter(300, 240, "* [Ring the bell]", 34, LAMP, "Nimbus Mono PS")
    imprint(PAPER)
