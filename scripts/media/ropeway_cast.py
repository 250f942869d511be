"""Draws the cards of "Further to My Last". Each person is centred on the face."""

from linocut import BRICK, INK, LAMP, MIST, PAPER, PEACH, RIVER, RUST, SAGE, SAND, SLATE, WHITE
from linocut import at, box, disc, fill, letter, line, oval, picture, ring, stroke

STORY = "further-to-my-last"


def bust(coat: str) -> None:
    fill("M-112 190V140q0 -56 84 -66h56q84 10 84 66v50z", coat)
    fill("M-20 40h40v38l-20 20l-20 -20z", PEACH)
    for side in (-1, 1):
        disc(side * 52, 4, 11, PEACH)
        stroke(f"M{side * 76} 142v48", INK, 2)
    oval(0, 0, 52, 64, PEACH)
    for side in (-1, 1):
        disc(side * 21, -4, 4.5, INK)
    stroke("M2 -2l7 22h-11", RUST, 3)


def mama() -> None:
    bust(RIVER)
    fill("M-56 -26q-8 -52 56 -52t56 52q-56 -18 -112 0z", INK)
    stroke("M-56 -28q56 -24 112 0", SLATE, 5)
    stroke("M-33 -15l20 -4M33 -15l-20 -4", INK, 7)
    fill("M-34 44q4 -24 34 -18q30 -6 34 18q-20 2 -34 -7q-14 9 -34 7z", INK)
    fill("M-22 72l22 26l-22 14l-16 -34zM22 72l-22 26l22 14l16 -34z", SLATE)
    box(30, 122, 28, 22, WHITE)
    box(25, 136, 38, 34, SLATE, 3)


def thackray() -> None:
    disc(0, -76, 26, MIST)
    bust(BRICK)
    fill("M-55 0q-12 -70 55 -70t55 70q-10 -38 -55 -48q-45 10 -55 48z", WHITE)
    for side in (-1, 1):
        ring(side * 22, -2, 16, INK, 3)
        fill(f"M0 82l{side * 24} -16q{side * 22} 26 {side * -6} 34z", WHITE)
    stroke("M-6 -4h12M-35 -26l20 3M35 -31l-20 5", INK, 3)
    stroke("M-14 41q14 -5 28 0", BRICK, 4)
    for y in (112, 138, 164):
        disc(0, y, 5, PAPER)


def gio() -> None:
    bust(LAMP)
    fill("M-54 -8q-10 -62 44 -62l10 -16l6 16l16 -10l-2 14q42 10 34 58l-12 -24h-84z", INK)
    fill("M-20 34q20 28 40 0z", INK)
    box(-12, 34, 9, 7, WHITE)
    fill("M0 112l8 18l20 2l-15 13l5 20l-18 -11l-18 11l5 -20l-15 -13l20 -2z", RUST)
    for x, y in ((-34, 14), (-26, 19), (26, 19), (34, 14)):
        disc(x, y, 2, RUST)


def pell() -> None:
    bust(WHITE)
    fill("M-54 -6q-8 -66 54 -64q62 -2 54 64l-12 -32q-36 4 -62 -10q-18 10 -34 42z", BRICK)
    stroke("M-32 -16l17 -7M32 -16l-17 -7M-12 42q8 -5 13 -1t12 -1", BRICK, 3.5)
    line("M-26 74L0 142L26 74", RIVER, 7)
    box(-20, 138, 40, 30, SLATE, 3)
    box(-14, 145, 12, 15, PAPER)


def keto() -> None:
    """Full length, standing on the origin."""
    line("M-6 0v-30M7 0v-30", INK, 6)
    fill("M-17 -26l7 -46q10 -8 20 0l7 46z", RUST)
    box(-24, -68, 14, 26, INK, 5)
    disc(0, -87, 12, INK)
    stroke("M-9 -92q-14 2 -13 18", INK, 6)


def car(slope: float = 0) -> None:
    """The bread bin, hanging from a wire that passes through the origin."""
    with at(0, 0, turn=slope):
        for x in (-30, 30):
            ring(x, -15, 14, INK, 5)
            line(f"M{x - 13} -15h26M{x} -28v26", INK, 2)
        stroke("M-30 -15L0 16L30 -15", INK, 6)
    stroke("M0 14v26M-52 66L0 40L52 66", INK, 5)
    box(-84, 76, 168, 92, RUST, 12)
    fill("M-90 86v-8q0 -16 30 -16H60q30 0 30 16v8z", BRICK)
    letter(0, 136, "BREAD", 32, PAPER)
    fill("M48 86h28l4 26l-30 -6z", WHITE)
    line("M56 86l2 21M68 86l3 24", SLATE, 3)


def car_card() -> None:
    line("M-200 -36L200 -92", INK, 3)
    with at(0, -64):
        car(-8)


def carbons() -> None:
    for turn, colour in ((-9, MIST), (6, SAGE), (-2, WHITE)):
        with at(0, 22, turn=turn):
            box(-84, -104, 168, 212, colour)
    letter(-33, -22, "Dear Sir,", 14, RIVER, "Nimbus Mono PS")
    letter(0, 22, "Is anybody there?", 14, RIVER, "Nimbus Mono PS")
    ring(0, -104, 13, INK, 5)
    fill("M-28 -94h56l8 30h-72z", INK)


def notebook() -> None:
    with at(0, 18, turn=-5):
        box(-112, -92, 224, 184, "#3f7350", 7)
        box(-103, -84, 206, 168, WHITE)
        line("M-35 -84v168M35 -84v168", RUST, 2)
        for row in range(8):
            for column, colour in enumerate((INK, SLATE, RUST)):
                stroke(f"M{-94 + column * 69} {-66 + row * 19}h{48 - (row * 7 + column * 11) % 22}", colour, 3)
        with at(70, 84, turn=-32):
            box(-50, -5, 100, 10, LAMP)
            fill("M-50 -5l-16 5l16 5z", INK)


if __name__ == "__main__":
    for name, draw in (
        ("mama", mama), ("thackray", thackray), ("gio", gio), ("pell", pell),
        ("car", car_card), ("carbons", carbons), ("notebook", notebook),
    ):
        is_person = draw in (mama, thackray, gio, pell)
        with picture(STORY, name, 400, 400, SLATE if is_person else PEACH):
            disc(200, 200, 176, SAGE if is_person else SAND)
            with at(200, 172 if is_person else 186, 1.25):
                draw()
