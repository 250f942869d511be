"""Draws the picture and the cover of "The Last Ferry"."""

import math

from linocut import INK, LAMP, MIST, PAPER, PEACH, RIVER, RUST, SAND, SLATE
from linocut import at, bands, birds, box, cut, disc, fill, imprint, letter, line, picture, ring, rng

STORY = "the-last-ferry"
WIDTH, HEIGHT, HORIZON = 1200, 520, 320


def sky() -> None:
    bands(WIDTH, HORIZON, (110, SAND), (215, PEACH))
    disc(604, 228, 122, RUST)


def bridge() -> None:
    for x in range(-62, WIDTH, 148):
        fill(f"M{x} {HORIZON}V232h148V{HORIZON}h-9v-14a65 58 0 0 0 -130 0v14z", MIST)
        line(f"M{x} 232v-24h8", MIST, 2.5)
    line(f"M0 225H{WIDTH}", MIST, 2)


def river() -> None:
    box(0, HORIZON, WIDTH, HEIGHT - HORIZON, RIVER)
    for y in range(HORIZON + 5, HEIGHT, 8):
        nearness = (y - HORIZON) / (HEIGHT - HORIZON)
        for _ in range(7):
            colour = rng.choice((SLATE, SLATE, INK))
            cut(rng.uniform(0, WIDTH), y + rng.uniform(-3, 3), rng.uniform(20, 50 + 50 * nearness), 2 + 3 * nearness, colour)
        for colour in (RUST, PEACH):
            cut(rng.gauss(604, 42), y + rng.uniform(-2, 2), rng.uniform(30, 85) * (1.1 - nearness * 0.7), 4, colour)


def far_bank() -> None:
    fill("M850 372Q915 352 950 312T1020 256Q1100 240 1200 246V392Q1020 398 850 372", INK)
    for x, height in ((1128, 160), (1162, 196), (1194, 142)):
        fill(f"M{x} 262C{x - 34} 230 {x - 14} {290 - height} {x} {250 - height}C{x + 14} {290 - height} {x + 34} 230 {x} 262", INK)
    fill("M1012 266V208h-8l28 -34h38v-16h11v16l26 34h-7v58z", INK)
    box(1027, 214, 24, 26, LAMP)
    line("M1039 214v26M1027 226h24", INK, 2)
    for step in range(13):
        box(1018 - step * 8.5, 270 + step * 7.5, 15 + step, 2.2, SLATE)
    for step in range(9):
        cut(1039 + 7 * math.sin(step * 2.3), 404 + step * 10, 21 - step * 1.7, 3.5, LAMP)


def ferry() -> None:
    line("M0 448Q180 450 330 404M690 398Q800 414 885 386", INK, 2.5)
    for step in range(7):
        cut(rng.gauss(510, 14), 424 + step * 8, 190 - step * 20, 8, INK)
    fill("M292 368l42 18H684l46 -20l3 6l-43 24l-20 26H350l-20 -26l-41 -22z", INK)
    box(338, 395, 344, 5, RUST)
    box(378, 304, 84, 82, PAPER)
    fill("M368 305l8 -11h88l10 11z", INK)
    box(388, 268, 12, 28, INK)
    line("M440 296V252", INK, 3)
    fill("M441 253l-26 6l26 8z", PAPER)
    box(388, 316, 26, 26, INK)
    box(422, 316, 32, 26, LAMP)
    disc(436, 328, 5, INK)
    fill("M427 342q9 -16 18 0zM430 322h11l5 4h-16z", INK)
    line("M340 362H680" + "".join(f"M{x} 362v25" for x in range(340, 681, 34)), INK, 3)
    disc(425, 368, 9, PAPER)
    ring(425, 368, 9, RUST, 6)
    # The passenger stands against the sun, so that the eye finds her first.
    fill("M588 378l5 -52q2 -13 12 -13t12 13l6 52h-11v9h-5v-9h-5v9h-5v-9z", INK)
    disc(606, 305, 8, INK)
    fill("M593 302l5 -3q7 -14 15 -1l7 3z", INK)
    line("M624 358q6 -20 12 0M613 324l17 25", INK, 3.5)
    fill("M620 357h20l2 21h-24z", LAMP)


def reeds() -> None:
    for _ in range(46):
        x = abs(rng.gauss(0, 85))
        top, lean = rng.uniform(425, 470) + x * 0.3, rng.uniform(-8, 30)
        fill(f"M{x} {HEIGHT}Q{x} {top + 40} {x + lean} {top}Q{x + 5} {top + 40} {x + 5} {HEIGHT}z", INK)


def crossing() -> None:
    for layer in (sky, bridge, river, far_bank):
        layer()
    with at(0, -20):
        ferry()
    reeds()


with picture(STORY, "ferry", WIDTH, HEIGHT):
    crossing()
    birds(735, 92)

with picture(STORY, "cover", 600, 900):
    with at(-315, 276, 1.2):
        crossing()
    letter(300, 150, "The Last", 88, INK)
    letter(300, 262, "Ferry", 120, INK)
    fill("M0 828Q150 812 300 826T600 820V900H0z", INK)
    imprint(PAPER)
