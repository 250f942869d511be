//! Adds an option to a scene, and keeps the ways out that it has.

use rea_engine::program::{Address, END, Language, MarkKind, Op, Program, Section};
use rea_engine::source::Slice;

use super::{Draft, Replacement, find, indentation, line_start, wording};
use crate::map::{RunsOff, Scene, SceneId, StoryMap, Walker};

/// An option's words, and what its jump says. Without a jump, reading goes on below.
type Choice = (String, Option<String>);

/// An edit, and the title of the scene that it also makes an option of the way to, if it does.
type Attempt = (Replacement, Option<String>);

pub(super) enum Added<'a> {
    Done(Draft<'a>),
    /// The way that the scene has to the one of this title needs words too.
    NeedsLabel(String),
}

impl Draft<'_> {
    pub(super) fn add_choice(
        &self,
        from: &SceneId,
        label: &str,
        other_label: Option<&str>,
        to: &SceneId,
    ) -> Result<Added<'_>, String> {
        let (program, map) = (&*self.program, StoryMap::of(&self.program));
        let (source, target) = (find(&map, from)?, find(&map, to)?);
        if label.trim().is_empty() {
            return Err("write the words that the reader is to click".into());
        }
        let jump = wording::jump_to(program, target)
            .ok_or_else(|| format!("“{}” needs a heading for a choice to lead to", target.title))?;
        let other = wording::label(program.language(), other_label.unwrap_or("Go on"));
        let text =
            SceneText { program, map: &map, scene: source, text: self.text(&source.file), other };
        let choice = (wording::label(program.language(), label), Some(jump));
        let (had, errors) = (options(&map, from, to), self.errors());
        for (edit, onward) in text.ways_to_add(&choice, target) {
            let draft = self.with_one(&source.file, edit)?;
            let made = StoryMap::of(&draft.program);
            if options(&made, from, to) > had && draft.errors() <= errors {
                let unworded = onward.filter(|_| other_label.is_none());
                return Ok(unworded.map_or(Added::Done(draft), Added::NeedsLabel));
            }
        }
        let has_twin = map.scenes.iter().filter(|it| it.title == target.title).count() > 1;
        Err(match has_twin {
            true => format!("another scene is called “{}” too; rename one of them", target.title),
            false => format!("there is no plain place for it in “{}”; type it there", source.title),
        })
    }
}

/// How many options lead from one scene to the other, whatever the variables hold.
fn options(map: &StoryMap, from: &SceneId, to: &SceneId) -> usize {
    let Some((from, to)) = map.find(from).zip(map.find(to)) else { return 0 };
    let paths = map.paths[map.leaving(from)].iter().filter(|path| path.to == to);
    let ways = paths.flat_map(|path| &path.ways);
    ways.filter(|way| way.option.is_some() && way.condition.is_empty()).count()
}

struct SceneText<'a> {
    program: &'a Program,
    map: &'a StoryMap,
    scene: &'a Scene,
    /// Of the whole file.
    text: &'a str,
    /// The label for the way on that the scene has, if that must become an option.
    other: String,
}

impl SceneText<'_> {
    /// The edits that might add `choice`, the most natural first.
    fn ways_to_add(&self, choice: &Choice, target: &Scene) -> Vec<Attempt> {
        let joined = self.after_last_option(choice);
        let ends_with_options = joined.as_ref().is_some_and(|(at, _)| {
            let tail = self.text.slice(at.end..self.end().max(at.end)).trim();
            tail.is_empty() || (tail.starts_with("->") && !tail.contains('\n'))
        });
        let mut ways =
            vec![self.in_place_of_jump(choice, target), Some(self.at_end(choice, target))];
        ways.insert(if ends_with_options { 0 } else { ways.len() }, joined.map(|it| (it, None)));
        ways.into_iter().flatten().collect()
    }

    fn section(&self) -> &Section {
        self.program.section(self.scene.at)
    }

    fn own_text(&self) -> &str {
        self.text.slice(self.section().start as usize..self.scene.extent.end)
    }

    /// Where its last statement ends.
    fn end(&self) -> usize {
        let own = self.own_text().trim_end();
        let is_braced = self.program.language() == Language::Loreline
            && own.lines().next().is_some_and(|line| line.trim_end().ends_with('{'));
        let own = own.strip_suffix('}').filter(|_| is_braced).map_or(own, str::trim_end);
        self.section().start as usize + own.len()
    }

    /// One step of indentation, as the scene has it.
    fn step(&self) -> &str {
        let mut lines = self.own_text().lines().skip(1).filter(|line| !line.trim().is_empty());
        lines.next().map(|line| indentation(line, 0)).filter(|it| !it.is_empty()).unwrap_or("  ")
    }

    /// Without the indentation of its first line.
    fn option(&self, (label, jump): &Choice, indent: &str) -> String {
        match (self.program.language(), jump) {
            (Language::Rea, Some(jump)) => format!("+ [{label}] -> {jump}"),
            (Language::Rea, None) => format!("+ [{label}]"),
            (Language::Loreline, Some(jump)) => {
                format!("{label}\n{indent}{}-> {jump}", self.step())
            }
            (Language::Loreline, None) => label.clone(),
        }
    }

    fn group(&self, choices: &[Choice], indent: &str) -> String {
        let (opening, indent) = match self.program.language() {
            Language::Rea => (None, indent.to_owned()),
            Language::Loreline => (Some("choice".into()), format!("{indent}{}", self.step())),
        };
        let options = choices.iter().map(|choice| self.option(choice, &indent));
        Vec::from_iter(opening.into_iter().chain(options)).join(&format!("\n{indent}"))
    }

    fn after_last_option(&self, choice: &Choice) -> Option<Replacement> {
        let Section { chunk, start, .. } = self.section();
        let options = chunk.marks.iter().filter(|mark| mark.kind == MarkKind::Option);
        let placed = options.map(|it| (it.span.shifted(*start), it.detail.shifted(*start)));
        let (label, body) = placed.min_by_key(|(label, _)| {
            let at = label.start as usize;
            let lead = self.text.slice(line_start(self.text, at)..at);
            let signs = lead.split('{').next().unwrap_or_default().matches(['*', '+']).count();
            (indentation(self.text, at).len(), signs, std::cmp::Reverse(at))
        })?;
        let end = self.text.slice(..body.end.max(label.end) as usize).trim_end().len();
        let end = end + self.text.slice(end..).find('\n').unwrap_or(self.text.len() - end);
        let indent = indentation(self.text, label.start as usize);
        Some((end..end, format!("\n{indent}{}", self.option(choice, indent))))
    }

    /// The jump that ends the scene becomes an option too, unless it ends the story.
    fn in_place_of_jump(&self, choice: &Choice, target: &Scene) -> Option<Attempt> {
        let chunk = &self.section().chunk;
        // A beat ends in two instructions of its own.
        let own = chunk.ops.len().checked_sub(if chunk.is_aside { 2 } else { 0 })?;
        let last = chunk.ops[..own]
            .iter()
            .rposition(|op| !matches!(op, Op::LineEnd | Op::ParagraphEnd))?;
        let (at, op) = (Address { offset: last as u32, ..self.scene.at }, &chunk.ops[last]);
        let Op::Goto { anchor, .. } = op else { return None };
        let end = self.text.slice(..self.program.span(at).end as usize).trim_end().len();
        let line = line_start(self.text, end);
        let arrow = line + self.text.slice(line..end).rfind("->")?;

        let written = self.text.slice(arrow + "->".len()..end).trim();
        let onward = self.program.targets(at, op).next().and_then(|to| self.map.entered_at(to));
        let onward = onward.map(|scene| &self.map.scenes[scene]);
        let is_kept = anchor != END && onward.is_none_or(|it| it.at != target.at);
        let kept = is_kept.then(|| onward.map_or(written, |it| &it.title).to_owned());
        let other = is_kept.then(|| (self.other.clone(), Some(written.into())));
        let choices = Vec::from_iter(other.into_iter().chain([choice.clone()]));
        let (indent, before) = (indentation(self.text, arrow), self.text.slice(line..arrow));
        let group = self.group(&choices, indent);
        let edit = match before.trim() {
            "" => (arrow..end, group),
            _ => (line + before.trim_end().len()..end, format!("\n{indent}{group}")),
        };
        Some((edit, kept))
    }

    /// If the scene runs on into another, that becomes an option too.
    fn at_end(&self, choice: &Choice, target: &Scene) -> Attempt {
        let (program, section) = (self.program, self.scene.at.section);
        let runs_on = Walker::new(program).runs_off(section) == RunsOff::Yes;
        let next = program.after_section(section).filter(|_| runs_on);
        let onward = next.and_then(|next| self.first_scene_from(next));
        let onward = onward.filter(|it| it.at != target.at);
        let other = onward.map(|_| (self.other.clone(), None));
        let choices = Vec::from_iter(other.into_iter().chain([choice.clone()]));

        // A scene without prose keeps a line to write on.
        let end = self.end();
        let is_bare = !self.text.slice(self.section().start as usize..end).contains('\n')
            && self.scene.level.is_some();
        let indent = if self.section().chunk.is_aside { self.step() } else { "" };
        let gap = match (program.language(), is_bare) {
            (Language::Rea, true) => "\n\n\n\n".into(),
            (Language::Rea, false) => "\n\n".into(),
            (Language::Loreline, true) => format!("\n{indent}\n{indent}"),
            (Language::Loreline, false) => format!("\n{indent}"),
        };
        ((end..end, gap + &self.group(&choices, indent)), onward.map(|it| it.title.to_string()))
    }

    /// The scene that reading is in at `at`, or the first that it comes to.
    fn first_scene_from(&self, at: Address) -> Option<&Scene> {
        let led_to = || Walker::new(self.program).walk(at).exits.first()?.to;
        let scene = self.map.entered_at(at).or_else(|| self.map.entered_at(led_to()?))?;
        Some(&self.map.scenes[scene])
    }
}
