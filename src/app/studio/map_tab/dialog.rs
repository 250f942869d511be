//! Asks for what a gesture on the map needs, and carries it out.

use std::sync::Arc;

use egui::{Id, Key, Response, TextEdit, Ui};
use rea_analysis::editing::{Edited, Gesture, Target};
use rea_analysis::map::{PathKind, SceneId, StoryMap};
use rea_engine::program::Program;

use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::project::Rewrite;
use crate::app::theme::desk;
use crate::app::widgets;

const GO_ON: &str = "Go on";
const MOST_SUGGESTED: usize = 12;
const MOST_LISTED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// There is a scene to write in.
    NewScene,
    Other,
}

enum Form {
    Scene { title: String, near: Option<SceneId> },
    Choice(ChoiceForm),
    Deletion { scene: SceneId, lines: Vec<String> },
}

struct ChoiceForm {
    from: SceneId,
    label: String,
    /// The title of a scene that is there, or of one to make.
    target: String,
    /// Once it is known that the scene leads on by itself: where to, and the words for that way.
    onward: Option<(String, String)>,
    /// The scenes that it can lead to. Of those that share a title, the first is meant.
    scenes: Vec<(String, SceneId)>,
}

pub struct GestureDialog {
    heading: String,
    form: Form,
    wants_focus: bool,
    /// It has been confirmed, and waits for the story to be compiled or for its edits.
    confirmed: Option<(Gesture, Option<Rewrite>)>,
    refusal: Option<String>,
}

impl GestureDialog {
    fn new(heading: String, form: Form) -> Self {
        Self { heading, form, wants_focus: true, confirmed: None, refusal: None }
    }

    pub fn scene(near: Option<SceneId>) -> Self {
        Self::new("A new scene".into(), Form::Scene { title: String::new(), near })
    }

    pub fn choice(story: &StoryMap, from: usize, to: Option<usize>) -> Self {
        let (from, to) = (&story.scenes[from], to.map(|to| &story.scenes[to]));
        let scenes = to.into_iter().chain(&story.scenes).filter(|it| it.key.is_some());
        let form = ChoiceForm {
            from: from.id(),
            label: String::new(),
            onward: None,
            target: to.map(|it| it.title.to_string()).unwrap_or_default(),
            scenes: scenes.map(|it| (it.title.to_string(), it.id())).collect(),
        };
        Self::new(format!("A choice in “{}”", from.title), Form::Choice(form))
    }

    pub fn deletion(story: &StoryMap, scene: usize) -> Self {
        let ways =
            story.entering(scene).flat_map(|path| path.ways.iter().map(move |way| (path, way)));
        let ways = Vec::from_iter(ways.map(|(path, way)| {
            let from = &story.scenes[path.from].title;
            match (path.kind, way.label.as_str()) {
                (PathKind::Link, label) => format!("•  the link “{label}” in “{from}”"),
                (_, "") => format!("•  “{from}”, which goes on to it without a choice"),
                (_, label) => format!("•  the option “{label}” in “{from}”"),
            }
        }));
        let mut lines = Vec::new();
        if scene == story.start {
            lines.push("The story starts here, and will then start at the scene below it.".into());
        }
        if ways.is_empty() {
            lines.push("No other scene leads here.".into());
        } else {
            lines.push("These lead here:".into());
            lines.extend(ways.iter().take(MOST_LISTED).cloned());
            lines.extend(
                (ways.len() > MOST_LISTED)
                    .then(|| format!("•  and {} more", ways.len() - MOST_LISTED)),
            );
            lines.push(
                "An option that does nothing else is deleted too. Wherever else the story jumped \
                 here, it will now end. Links to it stay, and are listed under Problems."
                    .into(),
            );
        }
        lines.push("Undo brings it all back.".into());
        let scene = &story.scenes[scene];
        Self::new(format!("Delete “{}”?", scene.title), Form::Deletion { scene: scene.id(), lines })
    }

    /// `program` is that of the text as it is now, if that is known. Returns once it is over.
    pub fn ui(
        &mut self,
        project: &mut Project,
        program: Option<&Arc<Program>>,
        host: &Host,
    ) -> Option<Outcome> {
        if let Some(outcome) = self.carry_on(project, program, host) {
            return Some(outcome);
        }
        let shown = Dialog::form(&self.heading, "").show(&host.ctx, |ui| {
            let is_entered = !self.wants_focus && ui.input(|input| input.key_pressed(Key::Enter));
            let (action, gesture) = self.form.ui(ui, &mut self.wants_focus, is_entered);
            if let Some(refusal) = &self.refusal {
                dialog::error(ui, refusal);
            }
            let answer =
                dialog::answers(ui, gesture.is_some(), &[(action, true), ("Cancel", false)]);
            match answer.or((is_entered && gesture.is_some()).then_some(true))? {
                true if self.confirmed.is_none()
                    && !ui.input(|input| input.key_pressed(Key::Escape)) =>
                {
                    self.confirmed = gesture.map(|gesture| (gesture, None));
                    ui.request_repaint();
                    None
                }
                true => None,
                false => Some(Outcome::Other),
            }
        });
        shown.or(Outcome::Other)
    }

    fn carry_on(
        &mut self,
        project: &mut Project,
        program: Option<&Arc<Program>>,
        host: &Host,
    ) -> Option<Outcome> {
        let (gesture, rewrite) = self.confirmed.as_mut()?;
        if rewrite.is_none() {
            let (gesture, program) = (gesture.clone(), program?.clone());
            *rewrite = Some(Rewrite::start(project, program.clone(), host, move |story| {
                gesture.carry_out(story, &program)
            }));
        }
        let is_new = matches!(
            gesture,
            Gesture::AddScene { .. } | Gesture::AddChoice { to: Target::New(_), .. }
        );
        match rewrite.as_ref()?.poll(project, host)? {
            Ok(Edited { needs_label: Some(title), .. }) => {
                if let Form::Choice(form) = &mut self.form {
                    form.onward = Some((title, String::new()));
                }
                self.confirmed = None;
                self.refusal = None;
                self.wants_focus = true;
                None
            }
            Ok(_) => Some(if is_new { Outcome::NewScene } else { Outcome::Other }),
            Err(why) => {
                self.confirmed = None;
                self.refusal = Some(why);
                None
            }
        }
    }
}

impl Form {
    /// Returns the name of its button, and the gesture once enough has been filled in.
    fn ui(
        &mut self,
        ui: &mut Ui,
        wants_focus: &mut bool,
        is_entered: bool,
    ) -> (&'static str, Option<Gesture>) {
        let first = Id::unique("gesture's first field");
        match self {
            Self::Scene { title, near } => {
                widgets::focus_when_opened(ui, wants_focus, first, 0..0);
                field(ui, "Title", first, title, "The Cellar");
                let gesture =
                    || Gesture::AddScene { title: title.trim().into(), near: near.clone() };
                ("Add the scene", (!title.trim().is_empty()).then(gesture))
            }
            Self::Choice(form) => {
                let due = if form.onward.is_some() { first.with(2) } else { first };
                widgets::focus_when_opened(ui, wants_focus, due, 0..0);
                ("Add the choice", form.ui(ui, first, is_entered))
            }
            Self::Deletion { scene, lines } => {
                *wants_focus = false;
                lines.iter().for_each(|line| _ = ui.label(line));
                ("Delete", Some(Gesture::DeleteScene(scene.clone())))
            }
        }
    }
}

impl ChoiceForm {
    fn ui(&mut self, ui: &mut Ui, first: Id, is_entered: bool) -> Option<Gesture> {
        let hint = if self.target.is_empty() { "Open the door" } else { &self.target }.to_owned();
        field(ui, "The reader clicks", first, &mut self.label, &hint);
        let second = field(
            ui,
            "It leads to",
            first.with(1),
            &mut self.target,
            "A scene, or the title of a new one",
        );
        let (title, wanted) = (self.target.trim().to_owned(), self.target.trim().to_lowercase());
        if is_entered && title.is_empty() {
            second.request_focus();
        }
        let found = self.scenes.iter().find(|(own, _)| own.to_lowercase() == wanted);
        dialog::row(ui, "", |ui, _| {
            dialog::hint(
                ui,
                match found {
                    Some(_) => "The story has this scene.",
                    None if title.is_empty() => "Type a title, or pick a scene:",
                    None => "A new scene of this title will be made.",
                },
            );
            let alike = self.scenes.iter().filter(|(own, _)| own.to_lowercase().contains(&wanted));
            let alike = alike.filter(|(_, id)| found.is_none() && *id != self.from);
            ui.horizontal_wrapped(|ui| {
                let more = alike.clone().count().saturating_sub(MOST_SUGGESTED);
                for (own, _) in alike.take(MOST_SUGGESTED) {
                    if ui.small_button(widgets::in_visual_order(own)).clicked() {
                        self.target.clone_from(own);
                        second.request_focus();
                    }
                }
                if more > 0 {
                    dialog::hint(ui, &format!("and {more} more; type to find them"));
                }
            });
        });
        if let Some((onward, words)) = &mut self.onward {
            ui.label(format!(
                "Until now, this scene has gone straight on to “{onward}”. That becomes an option too."
            ));
            field(ui, "For that one", first.with(2), words, GO_ON);
        }
        let other_label = self
            .onward
            .as_ref()
            .map(|(_, words)| if words.trim().is_empty() { GO_ON } else { words }.into());
        let label = Some(self.label.trim()).filter(|it| !it.is_empty()).unwrap_or(&title).into();
        let to = found.map_or(Target::New(title.clone()), |(_, id)| Target::Scene(id.clone()));
        let is_picking = self.target.trim() != title;
        (!title.is_empty() && !is_picking).then(|| Gesture::AddChoice {
            from: self.from.clone(),
            label,
            other_label,
            to,
        })
    }
}

fn field(ui: &mut Ui, label: &str, id: Id, text: &mut String, hint: &str) -> Response {
    dialog::row(ui, label, |ui, label| {
        let field = TextEdit::singleline(text).id(id).return_key(None).margin(desk::TOOL_PADDING);
        let hint = egui::RichText::new(hint).italics();
        ui.add(field.hint_text(hint).desired_width(f32::INFINITY)).labelled_by(label)
    })
}
