//! The value of an expression at the place a reading has reached.

use std::sync::Arc;

use rea_engine::lang::{Build, assignment};
use rea_engine::program::{Address, Details, Op, Program, SourceFile, Value};
use rea_engine::runtime::Reading;
use rea_engine::source::{MemoryFiles, Severity, StoryPath};

/// The expression is in the story's language, and sees its variables and functions. The reading
/// is not changed. The error says what is wrong.
pub fn watch(expression: &str, reading: &Reading) -> Result<Value, String> {
    let story = reading.program();
    let (name, text) = assignment(story.language(), &expression.replace('\n', " "));
    let (mut files, path) = (MemoryFiles::default(), StoryPath::new(name));
    let path = path.map_err(|it| it.to_string())?;
    files.insert(path.clone(), text);
    let build = Build { files: &files, previous: None, highlights: false };
    let alone = build.run(&path, Details::default()).map_err(|it| it.to_string())?;
    let mut mistakes = alone.sections.iter().flat_map(|section| &section.chunk.diagnostics);
    if let Some(mistake) = mistakes.find(|it| it.code.severity() == Severity::Error) {
        return Err(format!("{}. {}", mistake.message, mistake.hint));
    }
    let stores = alone.ops().filter(|(_, op)| matches!(op, Op::Store { .. }));
    let (store, _) = stores.last().ok_or("this is not an expression")?;

    // The expression is linked as the last file, so that the story's addresses stay the same.
    let unlinked =
        |it: &SourceFile| SourceFile::new(it.path.clone(), it.text.clone(), it.chunks.clone());
    let own = story.files.iter().map(|file| {
        let mut copy = unlinked(file);
        copy.includes.clone_from(&file.includes);
        copy
    });
    let files = own.chain(alone.files.first().map(unlinked)).collect();
    let program = Arc::new(Program::link(files, story.plugins.clone(), story.details.clone()));
    let end = Address { section: story.sections.len() as u32 + store.section, ..store };
    reading.compute(&program, Address { offset: 0, ..end }, end)
}

#[cfg(test)]
mod tests {
    use rea_engine::runtime::{Action, Audience};
    use rea_engine::testing::{labels, read, story_of};

    use super::*;

    #[test]
    fn an_expression_sees_the_readings_variables_and_reports_its_mistakes() {
        let reading = read("# Inn\n{set coins = 3}\n* [Pay]\n", &[]);
        assert_eq!(watch("coins * 2", &reading), Ok(Value::Int(6)));
        assert!(watch("coins +", &reading).is_err());
        assert!(watch("cions + 1", &reading).unwrap_err().contains("cions"));
    }

    #[test]
    fn loreline_is_evaluated_on_a_copy_and_can_have_a_list_set() {
        let text = "state\n  bag: [1]\n\nfunction twice(n)\n  return n * 2\n\nbeat Inn\n  \
            choice\n    Pay $bag.length\n      Paid.\n";
        let program = story_of(&[("main.lor", text)]).compile().unwrap();
        let mut reading = Reading::new(program, 1, Audience::Author);
        reading.run_to_prompt();
        assert_eq!(watch("twice(bag.pop())", &reading), Ok(Value::Int(2)));
        assert_eq!(watch("bag.length == 1 && true", &reading), Ok(Value::Bool(true)));
        let value = watch("[4, 5, 6]", &reading).unwrap();
        reading.act(Action::SetVariable { name: "bag".into(), value }).unwrap();
        reading.run_to_prompt();
        assert_eq!(labels(&reading), ["Pay 3"]);
    }
}
