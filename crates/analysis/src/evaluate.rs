//! Values that a person types: for the world, or for an event.

use std::sync::Arc;

use rea_engine::lang::Build;
use rea_engine::program::{Details, Value};
use rea_engine::runtime::{Audience, Event, Reading, World};
use rea_engine::source::{MemoryFiles, Severity, StoryPath};

/// The value of a Rea expression on its own. The error says what is wrong with it.
pub fn evaluate(expression: &str, world: &World) -> Result<Value, String> {
    let mut files = MemoryFiles::default();
    let entry = StoryPath::new("value.rea").map_err(|it| it.to_string())?;
    let text = format!("{{set typed.value = ({})}}", expression.replace('\n', " "));
    files.insert(entry.clone(), text);
    let program =
        Build { files: &files, previous: None, highlights: false }.run(&entry, Details::default());
    let program = Arc::new(program.map_err(|it| it.to_string())?);
    let mut reading = Reading::new(program.clone(), 0, Audience::Reader);
    reading.world = world.clone();
    let faults = reading.run_to_prompt().into_iter().filter_map(Event::into_fault);
    let value = Value::from(reading.variables().first().map(|(_, value)| (*value).clone()));
    // A web page does without the checks, which are large. An unknown name gives `undefined` there.
    let checked = if cfg!(target_family = "wasm") {
        let is_unknown = matches!(value, Value::Undefined) && expression != "undefined";
        if is_unknown || program.sections.iter().any(|it| !it.chunk.diagnostics.is_empty()) {
            return Err(format!("`{expression}` is no value"));
        }
        Vec::new()
    } else {
        super::check(&program, &files)
    };
    let mut problems = checked.into_iter().chain(faults).map(|it| it.diagnostic);
    match problems.find(|it| it.code.severity() != Severity::Info) {
        Some(problem) => Err(format!("{}. {}", problem.message, problem.hint)),
        None => Ok(value),
    }
}

/// Evaluates `text` if it looks like an expression, and otherwise takes it as it is, so that a
/// code such as `007-B` needs no quotes.
pub fn typed_value(text: &str, world: &World) -> Result<Value, String> {
    let number = Value::from(text).to_number();
    match text {
        "" => Ok(Value::Undefined),
        _ if number.to_string() == text => Ok(number),
        _ if text.starts_with(['"', '@', '['])
            || matches!(text, "true" | "false" | "undefined") =>
        {
            evaluate(text, world)
        }
        _ if text.ends_with(')') => Ok(evaluate(text, world).unwrap_or_else(|_| text.into())),
        _ => Ok(text.into()),
    }
}

/// The reply to an external call, written as JSON. Nothing at all is `undefined`.
pub fn typed_reply(text: &str) -> Result<Value, String> {
    if matches!(text, "" | "undefined") {
        return Ok(Value::Undefined);
    }
    Value::from_plain_json(text).map_err(|error| {
        let whole = error.to_string();
        let cause = match whole.rsplit_once(" at line ") {
            _ if error.is_eof() => "it ends too soon".to_owned(),
            Some((cause, _)) => format!("{cause} at column {}", error.column()),
            None => whole,
        };
        format!("this is not JSON: {cause}. Write it like {{\"temp\": 21}}")
    })
}
