//! The tests that Loreline writers keep in a `<test>` block, inside a comment.

use std::fmt::Write;
use std::sync::Arc;

use rea_engine::program::edition::Matching;
use rea_engine::program::{Block, Paragraph, ParagraphKind, Program, Role, Run};
use rea_engine::runtime::{Action, Audience, Event, Progress, Prompt, Reading};
use rea_engine::source::Slice;
use rea_engine::story::{Save, Story};
use yaml_rust2::{Yaml, YamlLoader};

/// A run that asks nothing for this long is taken to be endless.
const MOST_WAITS: usize = 10_000;

/// One run of a Loreline story.
#[derive(Debug)]
pub struct InlineTest {
    /// The line of its block, from 1, and its position there.
    pub line: usize,
    pub number: usize,
    pub expected: String,
    choices: Vec<i64>,
    beat: Option<String>,
    translation: Option<String>,
    save_at_choice: Option<i64>,
    save_at_dialogue: Option<i64>,
    restore_file: Option<String>,
}

/// The tests in the file that `program` starts in. An error starts with its line.
pub fn inline_tests(program: &Program) -> Result<Vec<InlineTest>, String> {
    let (file, mut tests) = (&program.files[0], Vec::new());
    let remarks = file
        .chunks
        .iter()
        .flat_map(|placed| placed.chunk.remarks.iter().map(|span| span.shifted(placed.start)));
    for span in remarks {
        let comment = file.text.slice(span.range());
        for (start, tag) in comment.match_indices("<test>").filter(|_| comment.starts_with("/*")) {
            let line = file.lines().line(span.start + start as u32);
            let failed = |cause: &str| format!("{line}: this <test> {cause}");
            let (yaml, _) = comment
                .slice(start + tag.len()..)
                .split_once("</test>")
                .ok_or_else(|| failed("has no </test>"))?;
            // An alias can stand for an enormous tree.
            let mut pairs =
                yaml.lines().filter_map(|it| it.trim_start_matches([' ', '-']).split_once(": "));
            if pairs.any(|(key, value)| !key.contains(' ') && value.starts_with('&')) {
                return Err(failed("uses YAML anchors, which are not read"));
            }
            let documents = YamlLoader::load_from_str(yaml)
                .map_err(|error| failed(&format!("is not YAML: {error}")))?;
            let runs = documents.first().and_then(Yaml::as_vec);
            let runs = runs.ok_or_else(|| failed("is not a list of runs"))?;
            for (run, number) in runs.iter().zip(1..) {
                let mistake = |cause| failed(&format!("has a mistake in run {number}: {cause}"));
                tests.push(InlineTest::read(run, line, number).map_err(mistake)?);
            }
        }
    }
    Ok(tests)
}

impl InlineTest {
    fn read(run: &Yaml, line: usize, number: usize) -> Result<Self, String> {
        fn given<'a, T>(
            run: &'a Yaml,
            key: &str,
            wanted: &str,
            read: impl Fn(&'a Yaml) -> Option<T>,
        ) -> Result<Option<T>, String> {
            let value = Some(&run[key]).filter(|value| !value.is_badvalue() && !value.is_null());
            value.map(|value| read(value).ok_or(format!("`{key}` must be {wanted}"))).transpose()
        }
        let text = |key| given(run, key, "text", |value| value.as_str().map(str::to_owned));
        let position = |key| given(run, key, "a number", Yaml::as_i64);
        let choices = given(run, "choices", "a list of numbers", |list| {
            list.as_vec()?.iter().map(Yaml::as_i64).collect()
        })?;
        Ok(Self {
            line,
            number,
            expected: text("expected")?.ok_or("it has no `expected`")?.trim().replace("\r\n", "\n"),
            choices: choices.unwrap_or_default(),
            beat: text("beat")?,
            translation: text("translation")?,
            save_at_choice: position("saveAtChoice")?,
            save_at_dialogue: position("saveAtDialogue")?,
            restore_file: text("restoreFile")?,
        })
    }

    /// The transcript, to be compared with `expected`. A fault while reading is an error.
    pub fn run(&self, story: &Story) -> Result<String, String> {
        let story = story.clone().in_language(self.translation.as_deref().unwrap_or_default());
        let compile = |story: &Story| story.compile().map_err(|error| error.to_string());
        let program = compile(&story)?;
        let later = match &self.restore_file {
            Some(name) => {
                let unreadable = |cause| format!("cannot read {name}: {cause}");
                let entry = story.entry.sibling(name).map_err(unreadable)?;
                compile(&Story { entry, ..story.clone() })?
            }
            None => program.clone(),
        };
        let reading = Reading::new(program, 0, Audience::Reader);
        let mut run = Playing { reading, later, transcript: String::new(), lines: 0 };
        if let Some(beat) = &self.beat {
            run.reading.jump_to(beat).map_err(|refusal| refusal.to_string())?;
        }
        let (mut answers, mut menus, mut waits) = (self.choices.iter(), 0, 0);
        loop {
            run.read_on(self.save_at_dialogue)?;
            if let Some(Prompt::Wait { .. }) = run.reading.prompt()
                && waits < MOST_WAITS
            {
                waits += 1;
                run.reading.act(Action::Skip).map_err(|refusal| refusal.to_string())?;
                continue;
            }
            if run.reading.offers().is_empty() {
                break;
            }
            run.print_menu();
            menus += 1;
            if self.save_at_choice == Some(menus - 1) {
                run.save_and_restore()?;
            } else if let Some(answer) = answers.next() {
                run.reading.force_choice(usize::try_from(*answer).unwrap_or(usize::MAX));
            } else {
                break;
            }
        }
        Ok(run.transcript.trim().to_owned())
    }
}

struct Playing {
    reading: Reading,
    /// What a save is restored into.
    later: Arc<Program>,
    transcript: String,
    lines: i64,
}

impl Playing {
    fn read_on(&mut self, save_at_line: Option<i64>) -> Result<(), String> {
        loop {
            let mut events = Vec::new();
            let is_watching = save_at_line.is_some_and(|line| self.lines <= line);
            let progress = self.reading.run(if is_watching { 1 } else { u64::MAX }, &mut events);
            for event in events {
                match event {
                    Event::Block(Block::Paragraph(line)) => self.print_line(&line),
                    Event::Fault { problem, .. } => return Err(problem.to_string()),
                    _ => {}
                }
            }
            if is_watching && save_at_line == Some(self.lines - 1) {
                self.save_and_restore()?;
                if let Some(Block::Paragraph(pending)) = self.reading.page().last().cloned() {
                    self.print_line(&pending);
                }
            } else if progress == Progress::Waiting {
                return Ok(());
            }
        }
    }

    fn save_and_restore(&mut self) -> Result<(), String> {
        let json = Save::of(&self.reading, jiff::Timestamp::UNIX_EPOCH).to_json();
        let restored = json
            .and_then(|json| Save::from_json(&json))
            .and_then(|save| save.resume_with(self.later.clone(), Matching::ByPosition, &[]));
        self.reading = restored.map_err(|fault| format!("cannot restore the save: {fault}"))?;
        Ok(())
    }

    fn print_line(&mut self, line: &Paragraph) {
        let text = tagged(&line.runs);
        _ = match &line.kind {
            ParagraphKind::Dialogue { speaker } if text.contains('\n') => {
                writeln!(self.transcript, "{speaker}:\n  {text}\n")
            }
            ParagraphKind::Dialogue { speaker } => writeln!(self.transcript, "{speaker}: {text}\n"),
            _ => writeln!(self.transcript, "~ {text}\n"),
        };
        self.lines += 1;
    }

    fn print_menu(&mut self) {
        for offer in self.reading.offers() {
            let sign = if offer.barred { '-' } else { '+' };
            _ = writeln!(self.transcript, "{sign} {}", tagged(&offer.label));
        }
        self.transcript.push('\n');
    }
}

fn tagged(runs: &[Run]) -> String {
    let written = |run: &Run| match run.role.as_deref() {
        Some(Role::Tag(tag)) => format!("<<{tag}>>"),
        _ => run.text.as_str().replace('\n', "\n  "),
    };
    runs.iter().map(written).collect::<String>().trim_end().to_owned()
}
