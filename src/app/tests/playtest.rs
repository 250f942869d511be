use super::*;

const CELLAR: &str = "\
# Door

* [Take the key] {set a.key = true} -> hall
* [Walk in] -> hall

## Hall

* {a.key} [Unlock] -> cellar
* [Leave] Daylight.
  -> END

## Attic

Dust.
-> END

## Cellar

Barrels, and the key: {a.key}.
";

impl Window {
    /// Clicks the button whose label starts with `words`.
    fn click_row(&mut self, words: &str) {
        self.see(words);
        let label = self.words().into_iter().find(|label| label.starts_with(words)).unwrap();
        self.click(&label);
    }

    fn play_from_line(&mut self, line: usize) {
        self.editor().focus();
        self.step();
        self.press(Modifiers::COMMAND, Key::Home);
        (1..line).for_each(|_| self.press(Modifiers::NONE, Key::ArrowDown));
        self.press(Modifiers::COMMAND, Key::Enter);
    }
}

#[test]
fn the_story_is_playtested_while_it_is_written_and_a_finding_opens_in_the_preview() {
    let mut studio = Computer::with("* [Stay] Home.\n  -> END\n").edit();
    studio.click("Playtest");
    studio.see("1 ending. Every way through was tried.");
    studio.append("* [Share] Each gets {6 / 0} figs.\n");
    studio.click_row("Fault at line 3 of story.rea");
    studio.until(|window| window.words().iter().any(|it| it.starts_with("Each gets")));
    assert!(studio.shows("Line 3, column"));
}

#[test]
fn a_line_is_unreachable_only_after_a_complete_search() {
    let mut studio = Computer::with("{if 1 > 2 begin}\nNever.\n{end if}\n").edit();
    studio.press(Modifiers::NONE, Key::F6);
    studio.see("Unreachable at line 2 of story.rea: Never.");
    studio.rewrite("{if random(1, 6) > 6 begin}\nNever.\n{end if}\n");
    studio.see("Unread at line 2 of story.rea: Never.");
    assert!(studio.shows("since chance decides") && studio.button("Search further").is_some());
}

#[test]
fn nothing_is_drawn_once_the_playtest_is_over_and_switching_it_off_lasts() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.click("Playtest");
    studio.see("2 endings.");
    studio.pass_seconds(1);
    studio.until(|window| !window.harness.ctx.has_requested_repaint() && !window.shows("Playing…"));
    studio.click("Switch off");
    studio.see("Playtesting is switched off.");
    drop(studio);
    let mut studio = computer.edit();
    studio.click("Playtest");
    studio.see("Playtesting is switched off.");
}

#[test]
fn playing_from_the_cursor_has_a_state_that_a_reader_could_have_or_says_there_is_none() {
    let mut studio = Computer::with(CELLAR).edit();
    studio.play_from_line(19);
    studio.see("Barrels, and the key: true.");
    studio.play_from_line(14);
    studio.see("none leads here");
    studio.click("Jump there");
    studio.see("Dust.");
    assert_eq!(studio.text(), CELLAR);
}

#[test]
fn the_previews_reading_is_recorded_and_its_new_text_accepted() {
    let computer = Computer::with(FORK);
    let mut studio = computer.edit();
    studio.click("Left");
    studio.see("Wet feet.");
    studio.click("Routes");
    studio.click("Record…");
    studio.click("Record");
    studio.see("Same: Route 1.");
    studio.rewrite(&FORK.replace("Wet", "Cold"));
    studio.click_row("Changed: Route 1.");
    studio.see("Was: Wet feet.");
    studio.click("Accept the new text");
    studio.see("Same: Route 1.");
    assert!(computer.text("routes/Route 1.route").contains("> Left\n  ## Marsh\n  Cold feet.\n"));
}

#[test]
fn a_testers_reading_is_kept_as_a_regression_test() {
    let computer = Computer::with(FORK);
    let mut reader = computer.read();
    reader.click("Right");
    reader.see("A fine view.");
    computer.write("routes/notes.txt", "");
    computer.answer_dialog("routes/hill.route");
    reader.press(Modifiers::COMMAND, Key::F7);
    reader.see("Recorded this reading as");
    drop(reader);

    let mut studio = computer.edit();
    studio.press(Modifiers::NONE, Key::F7);
    studio.click_row("Same: hill.");
    studio.see("A fine view.");
    studio.rewrite(&FORK.replace("* [Right] -> hill\n", ""));
    studio.see("Broken: hill. Step 1, “Right”, does not fit");
}

#[test]
fn a_click_on_the_previews_text_goes_to_its_source() {
    let mut studio = Computer::with(FORK).edit();
    studio.click("Left");
    studio.see("Wet feet.");
    studio.steps(8);
    studio.harness.get_by_role_and_label(Role::Paragraph, "Wet feet.").click();
    studio.see("Line 12, column 1");
}
