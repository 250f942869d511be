use super::*;

#[test]
fn contrast_is_wcags() {
    assert!((contrast(Color32::BLACK, Color32::WHITE) - 21.0).abs() < 0.01);
    assert!((contrast(Color32::WHITE, rgb(0x767676)) - 4.54).abs() < 0.01);
}

#[test]
fn every_ink_is_legible_on_every_background() {
    for p in [PAPER, SEPIA, DARK, HIGH_CONTRAST] {
        let text = [p.ink, p.faint_ink, p.accent, p.error, p.warning];
        for ink in text.into_iter().chain([p.keyword, p.variable, p.literal]) {
            for background in [p.page, p.desk, p.raised, p.hover, p.selection, p.found] {
                let ratio = contrast(ink, background);
                assert!(ratio >= LEGIBLE_CONTRAST, "{ink:?} on {background:?}: {ratio}");
            }
        }
    }
}

#[test]
fn an_authors_colour_changes_only_when_it_must_and_keeps_its_hue() {
    assert_eq!(PAPER.legible([128, 0, 0], PAPER.page), rgb(0x800000));
    let yellow = PAPER.legible([255, 255, 0], PAPER.page);
    assert!((4.5..5.5).contains(&contrast(yellow, PAPER.page)));
    assert_eq!((yellow.r(), yellow.b()), (yellow.g(), 0));
    let navy = DARK.legible([0, 0, 128], DARK.page);
    assert!(contrast(navy, DARK.page) >= 4.5 && navy.b() > navy.r());
}
