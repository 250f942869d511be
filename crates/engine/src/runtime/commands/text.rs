//! Text that has a role: colours, hints, targets, voices, labels, cycles and buttons.

use ecow::EcoString;

use super::Done;
use crate::program::{Command, END, Name, Role, Style, Value, Voice, slug};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::{Event, Machine};

pub fn parse_color(written: &str) -> Result<[u8; 3], RuntimeError> {
    let color = csscolorparser::parse(written);
    let [red, green, blue, _] = color
        .map_err(|_| RuntimeError::bad_value(written, "a colour", "\"#1d5c74\" or \"teal\""))?
        .to_rgba8();
    Ok([red, green, blue])
}

fn texts(value: &Value) -> impl Iterator<Item = EcoString> {
    value.as_array().into_iter().flat_map(|array| array.values()).filter_map(|it| it.to_text().ok())
}

fn voice(it: &Arguments) -> Voice {
    let level = |name| it.get(name).as_i64().map_or(5, |level| level.clamp(1, 9) as u8);
    let parts = ["emotion", "tone", "description"];
    let manner = Vec::from_iter(parts.iter().filter_map(|name| it.get(name).as_str()));
    Voice {
        speaker: it.get("speaker").as_str().unwrap_or_default().into(),
        speed: level("speed"),
        pitch: level("pitch"),
        volume: level("volume"),
        pause: level("pause"),
        manner: manner.join(", ").into(),
    }
}

impl Machine<'_> {
    /// Always wraps, whatever is wrong with the arguments, since an `Unwrap` will follow.
    pub(super) fn wrap(&mut self, command: Command, it: &Arguments) {
        let id = it.site.written_name("id").or_else(|| it.name("id")).unwrap_or_default();
        let color = it.given("color").map(|color| parse_color(&color.to_text()?)).transpose();
        let style = Style { color: self.or_raise(color), ..Style::default() };
        let role = match command {
            Command::Hint => {
                let levels = (1..).zip(texts(it.get("hints")));
                Some(Role::Hint(levels.filter(|(_, hint)| !hint.is_empty()).collect()))
            }
            Command::StoryLink => Some(Role::Story(id.clone())),
            Command::Target => Some(Role::Target(id.clone())),
            Command::Voice => Some(Role::Voice(voice(it))),
            Command::Label => Some(Role::Label(id.clone())),
            _ => None,
        };
        self.state.writer.wrap(style, role);
        if command == Command::Label {
            let replaced = self.state.display.labels.get(&id).cloned();
            self.push(replaced.is_none());
            self.write(replaced.unwrap_or_default());
        }
    }

    pub(super) fn replace_label(&mut self, id: Name, text: EcoString) {
        if self.state.display.labels.get(&id) == Some(&text) {
            return;
        }
        self.state.display.labels.insert(id.clone(), text.clone());
        self.state.writer.rewrite(&Role::Label(id.clone()), &text);
        self.state.budget.charge_bytes(text.len() * 8);
        self.emit(Event::Rewrite { role: Role::Label(id), text });
    }

    pub(in crate::runtime) fn write_as(&mut self, role: Option<Role>, text: EcoString) {
        self.state.writer.wrap(Style::default(), role);
        self.write(text);
        self.state.writer.wraps.pop();
    }

    /// Shows the word that the cycle's variable holds, or else the first of its words.
    pub(super) fn write_cycle(&mut self, it: &Arguments) -> Done {
        let (variable, words) = (it.text("variable")?, Vec::from_iter(texts(it.get("words"))));
        let held = self.lookup(&variable).unwrap_or_default();
        let current = words.iter().find(|word| held.as_str() == Some(word));
        let word = current.or(words.first()).cloned().unwrap_or_default();
        self.assign(&variable, &[], word.clone().into());
        self.write_as(Some(Role::Cycle { variable, words }), word);
        Ok(())
    }

    pub(in crate::runtime) fn turn_cycle(&mut self, role: &Role, shown: &str) {
        let Role::Cycle { variable, words } = role else { return };
        let after = words.iter().position(|word| word == shown.trim()).map_or(0, |index| index + 1);
        let text = words.get(after).or(words.first()).cloned().unwrap_or_default();
        self.assign(variable, &[], text.clone().into());
        self.emit(Event::Rewrite { role: role.clone(), text });
    }

    pub(super) fn write_button(&mut self, it: &Arguments) -> Done {
        let anchor = it.name("anchor").map(|name| slug(&name));
        let anchor = anchor.filter(|name| name == END || self.destination(name).is_some());
        let (event, from) = (it.name("action"), self.program.file(self.file()).path.clone());
        let label = it.given("label").unwrap_or(it.get("title")).to_text()?;
        let label = Some(label)
            .filter(|it| !it.is_empty())
            .or_else(|| Some(event.as_ref().or(anchor.as_ref())?.replace("_", " ")));
        let role =
            (anchor.is_some() || event.is_some()).then_some(Role::Button { anchor, event, from });
        self.write_as(role, label.unwrap_or_default());
        Ok(())
    }
}
