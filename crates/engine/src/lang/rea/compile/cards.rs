//! Cards and storylets, and the fields they are defined by.

use std::sync::Arc;

use ecow::EcoString;

use super::Compiler;
use super::attributes::{Attributes, written_name};
use crate::lang::rea::syntax::{Command, FieldNode, Keyword, Node, NodeKind};
use crate::program::{
    Card, ComputedPath, Definition, Field, MediaKind, Name, Offset, Op, Pattern, Storylet,
    event_name,
};
use crate::source::{Code, Span, Spanned};

const HOOKS: [Keyword; 5] =
    [Keyword::OnAcquire, Keyword::OnGive, Keyword::OnLose, Keyword::OnTake, Keyword::OnUse];

pub fn fields(command: &Command) -> impl Iterator<Item = &FieldNode> {
    command.first.body.iter().filter_map(Node::as_field)
}

pub fn field<'t>(command: &'t Command, name: &str) -> Option<&'t FieldNode> {
    fields(command).find(|field| field.name.value == name)
}

impl Compiler<'_> {
    pub(super) fn define_card(&mut self, command: &Command, attributes: &mut Attributes) {
        let (Some(kind), Some(id)) = (attributes.word(), attributes.word()) else {
            let example = "{define item lantern begin}";
            return self.report_missing(attributes.tag, "a kind and an id", example);
        };
        let is_set = kind.value == "cardset" || kind.value == "card_type";
        if let Some(prefix) = attributes.named("prefix").and_then(written_name) {
            self.chunk.define(Definition::CardPrefix(prefix.value), prefix.span);
        }
        for hook in self.children(&command.first.body, &HOOKS, "define") {
            let moment = match hook.keyword() {
                Keyword::OnAcquire | Keyword::OnGive => "acquire",
                Keyword::OnLose | Keyword::OnTake => "lose",
                _ => "use",
            };
            let event = event_name([if is_set { "cardset" } else { "card" }, &id.value, moment]);
            self.plain_handler(event, hook.first.tag.span, &hook.first.body);
        }
        if !is_set {
            let fields = fields(command).map(|field| (field.name.value.clone(), self.field(field)));
            let card = Card { id: id.value, kind: kind.value, fields: fields.collect() };
            self.chunk.define(Definition::Card(Arc::new(card)), id.span);
        }
    }

    fn field(&mut self, field: &FieldNode) -> Field {
        let written = &field.written;
        match (field.text.as_deref(), field.name.value.as_str()) {
            (Some([Node { value: NodeKind::Text, span }]), _) if *span == written.span => {}
            (Some(text), name) => {
                if name == "image" {
                    let start = written.value.split('{').next().unwrap_or_default().into();
                    let end = written.value.rsplit('}').next().unwrap_or_default().into();
                    let path = ComputedPath { kind: MediaKind::Image, start, end };
                    self.chunk.computed_media.push(path);
                }
                return Field::Live(self.routine(None, written.span, |it| it.nodes(text)));
            }
            (None, "scan" | "listen") => {
                return self.pattern(written).map_or(Field::Fixed("".into()), Field::Pattern);
            }
            (None, "mark") => {
                let signature = written.value.split_whitespace().next().unwrap_or_default();
                return Field::Fixed(signature.into());
            }
            (None, "image") => self.chunk.media.push((written.span, written.value.clone())),
            (None, _) => {}
        }
        Field::Fixed(written.value.clone())
    }

    /// A regex that ignores case, with or without slashes around it.
    fn pattern(&mut self, written: &Spanned<EcoString>) -> Option<Pattern> {
        let slashed = written.value.strip_prefix('/');
        let slashed = slashed.and_then(|it| it.trim_end_matches('i').strip_suffix('/'));
        let pattern = Pattern::new(slashed.unwrap_or(&written.value), "i");
        let hint = "Put `\\` before a sign that stands for itself.";
        pattern.map_err(|cause| self.report(Code::BadValue, written.span, cause, hint)).ok()
    }

    pub(super) fn parsed_field<T: std::str::FromStr>(
        &mut self,
        command: &Command,
        name: &str,
        wanted: &str,
    ) -> Option<T> {
        let written = &field(command, name)?.written;
        let parsed = written.value.parse().ok();
        if parsed.is_none() {
            let message = format!("`{name}` cannot be `{}`", written.value);
            self.report(Code::BadValue, written.span, message, format!("Write {wanted}."));
        }
        parsed
    }

    /// Pushes whether every `require:` holds.
    pub(super) fn requirements(&mut self, command: &Command) {
        let conditions = fields(command).filter_map(|field| field.condition.as_ref());
        let failures = conditions.map(|condition| self.test(condition)).collect();
        self.all_passed(failures, command.first.tag.span);
    }

    /// Pushes `true`, or `false` if one of `failures` was taken.
    pub(super) fn all_passed(&mut self, failures: Vec<Offset>, span: Span) {
        self.emit(Op::Push(true.into()), span);
        let done = self.emit(Op::Jump(0), span);
        self.land(failures);
        self.emit(Op::Push(false.into()), span);
        self.land([done]);
    }

    pub(super) fn storylet(&mut self, command: &Command, attributes: &mut Attributes) {
        let Some(Spanned { value: id, span }) = attributes.word() else {
            return self.report_missing(attributes.tag, "an id", "{storylet old_song begin}");
        };
        let require = field(command, "require").map(|_| {
            self.routine(None, span, |it| {
                it.requirements(command);
                it.emit(Op::Return, span);
            })
        });
        self.plain_handler(event_name(["storylet", &id]), span, &command.first.body);
        let written = |name| field(command, name).map(|field| &field.written);
        let tags = written("tags").into_iter().flat_map(|tags| tags.value.split(','));
        let pattern = written("match").map(|written| self.pattern(written));
        let has_bad_pattern = matches!(pattern, Some(None));
        let mut number =
            |name| self.parsed_field(command, name, "a number").filter(|it: &f64| it.is_finite());
        let storylet = Storylet {
            priority: number("priority").unwrap_or(0.0),
            weight: number("weight").unwrap_or(1.0),
            repeatable: self
                .parsed_field(command, "repeatable", "`true` or `false`")
                .unwrap_or(false),
            cooldown: self.parsed_field(command, "cooldown", "a number of turns").unwrap_or(0),
            title: field(command, "title")
                .map_or(Field::Fixed(id.replace("_", " ")), |title| self.field(title)),
            tags: tags.map(|tag| Name::from(tag.trim_matches([' ', '[', ']', '"']))).collect(),
            // A storylet whose pattern is invalid is never triggered.
            trigger: written("trigger").filter(|_| !has_bad_pattern).map(|it| {
                match it.value.as_str() {
                    "location" => "location_enter".into(),
                    _ => it.value.clone(),
                }
            }),
            pattern: pattern.flatten(),
            require,
            id,
        };
        self.chunk.define(Definition::Storylet(Arc::new(storylet)), span);
    }
}
