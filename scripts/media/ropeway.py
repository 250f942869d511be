"""Draws the cover and the scenes of "Further to My Last"."""

from linocut import BRICK, INK, LAMP, MIST, PAPER, PEACH, RIVER, RUST, SAGE, SAND, SLATE, WHITE
from linocut import at, bands, birds, box, cut, disc, fill, imprint, letter, line, oval, picture, ring, rng, stroke
from ropeway_cast import STORY, car, gio, keto, mama, thackray

TYPED = "Nimbus Mono PS"


def flats(x: float, top: float, columns: int, floors: int, wall: str, pane: str) -> None:
    box(x, top, columns * 62 + 22, floors * 66 + 200, wall)
    box(x - 7, top - 8, columns * 62 + 36, 10, INK)
    line(f"M{x + 60} {top - 8}v-34m-14 6h28m-23 9h18", INK, 2.5)
    for floor in range(floors):
        for column in range(columns):
            left, head = x + 22 + column * 62, top + 20 + floor * 66
            box(left, head, 40, 36, pane)
            box(left, head, rng.choice((0, 0, 8, 13)), 36, rng.choice((SAND, SAGE, MIST)))
            box(left - 3, head + 36, 46, 3, PAPER)


def watcher(x: float, y: float, has_bun: bool) -> None:
    """Somebody at a lit window."""
    box(x, y, 40, 36, LAMP)
    disc(x + 20, y + 17, 7, INK)
    fill(f"M{x + 7} {y + 36}q13 -24 26 0z", INK)
    if has_bun:
        disc(x + 25, y + 8, 4, INK)


def town(width: int, ground: int, chimneys: tuple[int, ...]) -> None:
    """Terraces and mill chimneys, far off."""
    for x in range(0, width, 46):
        fill(f"M{x} {ground}v{-rng.randint(62, 84)}l23 -15l23 15V{ground}z", MIST)
    for x in chimneys:
        fill(f"M{x} {ground}l5 -190h-3v-7h18v7h-3l5 190z", MIST)


def garages(x: int, ground: int, count: int) -> None:
    box(x, ground - 56, count * 70 + 10, 56, SLATE)
    box(x - 5, ground - 61, count * 70 + 20, 7, INK)
    for door in range(count):
        box(x + 10 + door * 70, ground - 44, 60, 44, (SAGE, RIVER, SAND)[door % 3])
        box(x + 35 + door * 70, ground - 16, 10, 3, INK)


def yard() -> None:
    bands(1200, 520, (170, SAND), (300, PEACH))
    disc(610, 235, 118, WHITE)
    town(1200, 490, (400, 810))
    birds(330, 90)
    flats(-10, 150, 4, 5, BRICK, INK)
    flats(930, 62, 5, 6, RIVER, INK)
    watcher(198, 302, False)
    watcher(952, 82, True)
    garages(430, 490, 5)
    for x in (300, 338, 850):
        fill(f"M{x} 490l-3 -38h-3v-6h36v6h-3l-3 38z", INK)
    box(0, 488, 1200, 32, INK)
    line("M240 304L610 200L950 84", INK, 3)
    ring(246, 304, 11, INK, 4)
    with at(610, 200, 0.62):
        car(-17)


def gorge() -> None:
    bands(1200, 520, (130, SAND), (250, PEACH))
    fill("M200 520V250l130 -30l110 70l90 20l80 50l110 -70l120 -30l160 -50V520z", MIST)
    fill("M200 520V330l170 20l130 90h200l120 -80l200 -40V520z", SLATE)
    for x in range(400, 800, 31):
        top = rng.randint(425, 465)
        box(x, top, 27, 70, rng.choice((PAPER, SAND, PEACH)))
        fill(f"M{x - 2} {top}l15 -11l16 11z", RUST)
        line(f"M{x + 8} {top + 7}v7m0 6v7m11 -20v7m0 6v7", RIVER, 4)
    box(0, 494, 1200, 26, RIVER)
    fill("M0 190h215l22 50l-12 46l58 52l10 70l70 60l22 52H0z", INK)
    fill("M1200 96H985l-22 70l14 50l-58 66l-8 80l-66 80l-30 78H1200z", INK)
    for _ in range(46):
        cut(rng.uniform(0, 170), rng.uniform(215, 510), rng.uniform(20, 55), 5, RIVER)
        cut(rng.uniform(1030, 1200), rng.uniform(120, 510), rng.uniform(20, 55), 5, RIVER)
    for x, y in ((20, 190), (84, 190), (1070, 96), (1136, 96)):
        fill(f"M{x} {y}v-34l24 -18l24 18v34z", BRICK)
        box(x + 17, y - 27, 14, 15, LAMP)
    line("M165 190l18 -72l18 72m-30 -24h24M995 96l16 -66l16 66m-27 -22h22", INK, 5)
    line("M183 120Q400 124 590 104Q820 76 1011 32M183 132Q600 150 1011 44", INK, 2)
    line("M570 105l40 -4M590 104v62", INK, 7)
    fill("M524 176q66 -30 132 0z", INK)
    box(528, 174, 124, 108, RIVER, 12)
    box(528, 238, 124, 8, PAPER)
    for x in (539, 575, 611):
        box(x, 188, 30, 38, LAMP, 4)
    for x in (554, 590):
        disc(x, 207, 7, INK)
        fill(f"M{x - 12} 226q12 -22 24 0z", INK)
    # The third passenger is the calf.
    fill("M619 203l-8 -5l9 -1h12l9 1l-8 5l-2 18h-10z", INK)
    birds(760, 190)


def stairs() -> None:
    bands(1200, 620, (200, SAGE), (400, SLATE))
    town(1200, 610, (120, 1060))
    birds(110, 110)
    line("M900 44L1200 150", INK, 3)
    box(300, 0, 600, 620, SAND)
    for floor in range(6):
        y = 600 - floor * 100
        box(300, y - 30, 600, 30, PEACH)
        box(322, y - 72, 58, 72, SLATE)
        line(f"M351 {y - 72}v72", INK, 2)
        with at(351, y - 46, turn=rng.uniform(-9, 9)):
            box(-12, -9, 24, 18, WHITE)
            line("M-8 -3h16m-16 6h11", RUST, 2)
        box(830, y - 70, 42, 70, LAMP if floor == 5 else RIVER)
    for floor in range(6):
        y = 600 - floor * 100
        box(300, y, 600, 8, INK)
        if floor < 5:
            with at(600, y, mirror=floor % 2 == 1):
                fill("M-160 0" + "v-6.25h20" * 16 + "v14L-130 0z", INK)
                line("M-160 -34L160 -130", BRICK, 3)
    box(0, 604, 1200, 16, INK)
    for x in (286, 900):
        box(x, 0, 14, 620, INK)
    with at(412, 600, 0.66):
        keto()
    disc(851, 55, 7, INK)
    disc(855, 46, 4, INK)
    fill("M839 92l4 -24q8 -9 16 0l4 24h-8v8h-8v-8z", INK)


def kitchen() -> None:
    box(610, 30, 480, 320, SLATE)
    box(622, 42, 456, 296, INK)
    with at(850, 90, 0.6):
        box(0, 0, 332, 412, RIVER)
        for floor in range(6):
            for column in range(5):
                box(22 + column * 62, 20 + floor * 66, 40, 36, INK)
        watcher(22, 20, True)
    line("M622 300L864 106", SAGE, 2)
    for _ in range(80):
        line(f"M{rng.uniform(634, 1076)} {rng.uniform(44, 314)}l-6 20", SLATE, 1.5)
    line("M790 40v300", SLATE, 10)
    box(594, 346, 512, 14, SAGE)
    fill("M320 84h80L620 430H100z", SLATE)
    line("M360 0v50", INK, 4)
    disc(360, 86, 16, LAMP)
    fill("M304 88q8 -46 56 -46t56 46z", INK)
    box(0, 420, 1200, 100, INK)
    fill("M110 420H610l60 64H50z", PEACH)
    oval(360, 446, 190, 12, MIST)
    stroke("M305 272v-28h110v28", INK, 11)
    fill("M200 310l26 -42H494l26 42z", BRICK)
    box(200, 310, 320, 136, RUST, 5)
    line("M200 330H520", BRICK, 4)
    with at(360, 290, turn=-1.5):
        box(-100, -15, 200, 30, SAND)
        line("M-88 -7h150M-88 0h172M-88 7h128", MIST, 2.5)
    stroke("M342 364v-22a18 18 0 0 1 36 0v22", PAPER, 7)
    box(312, 360, 96, 54, LAMP, 7)
    for wheel, sign in enumerate("KWOB"):
        box(319 + wheel * 21, 372, 19, 30, INK, 3)
        letter(328.5 + wheel * 21, 393, sign, 18, PAPER, TYPED)
    fill("M548 402h34l-4 50h-26z", PAPER)
    fill("M552 418h26l-3 30h-20z", BRICK)


def table() -> None:
    for x in range(20, 1200, 48):
        box(x, 0, 14, 520, SAND)
    box(420, 30, 360, 270, INK)
    box(430, 40, 340, 250, SAGE)
    disc(700, 100, 40, WHITE)
    fill("M430 290v-40l40 -18l40 18l40 -18l40 18l40 -18l40 18l50 -18l50 18v40z", SLATE)
    line("M430 122L770 56", INK, 3)
    with at(585, 92, 0.66):
        car(-11)
    box(404, 296, 392, 12, INK)
    with at(250, 240, 1.3):
        mama()
    with at(950, 275, 1.12):
        thackray()
    with at(1120, 380, 0.62):
        gio()
    box(0, 440, 1200, 80, RIVER)
    line("M0 444H1200", INK, 8)
    box(668, 322, 96, 70, WHITE)
    line("M680 338h36m-36 12h70m-70 12h58", MIST, 3)
    box(636, 378, 160, 16, INK, 8)
    fill("M650 392h132l22 68H628z", INK)
    for row in range(3):
        for key in range(8 + row):
            disc(667 - row * 7 + key * 14, 414 + row * 14, 4.5, PAPER)
    oval(480, 462, 96, 17, WHITE)
    oval(480, 448, 76, 22, PEACH)
    oval(480, 443, 54, 12, LAMP)


def cover() -> None:
    bands(600, 900, (470, SAND), (640, PEACH))
    disc(290, 590, 146, WHITE)
    town(600, 850, (430,))
    flats(-110, 630, 3, 3, BRICK, INK)
    flats(490, 400, 3, 6, RIVER, INK)
    watcher(36, 650, False)
    watcher(512, 420, True)
    line("M76 652L290 545L512 422", INK, 3.5)
    with at(290, 545, 0.95):
        car(-28)
    box(0, 826, 600, 74, INK)
    with at(300, 190, turn=-3):
        box(-238, -122, 488, 262, PEACH)
        box(-246, -132, 488, 262, WHITE)
        letter(-140, -80, "Dear Sir,", 30, RUST, TYPED)
        letter(0, 0, "Further to", 72, INK, TYPED)
        letter(0, 78, "My Last", 72, INK, TYPED)
        line("M-152 102H152", RUST, 4)
    imprint(PAPER)


for scene, height, ground in ((yard, 520, PAPER), (gorge, 520, PAPER), (stairs, 620, PAPER), (kitchen, 520, RIVER), (table, 520, PAPER)):
    with picture(STORY, scene.__name__, 1200, height, ground):
        scene()

with picture(STORY, "cover", 600, 900):
    cover()
