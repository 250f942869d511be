//! The formats that translations come in. An error says where and why a file cannot be read.

use ecow::EcoString;
use roxmltree::{Document, Node};

use crate::source::{Slice, normalize};

/// Each id with its text.
pub type Entries = Vec<(EcoString, String)>;

/// `de` matches `de-AT`, and the other way round.
fn matches(tag: &str, language: &str) -> bool {
    let [a, b] = [tag, language].map(|it| it.trim().to_lowercase().replace('_', "-") + "-");
    a.starts_with(&b) || b.starts_with(&a)
}

pub fn lor(text: &str) -> Entries {
    let (mut entries, mut is_open) = (Entries::new(), false);
    for line in text.lines().map(str::trim) {
        let id =
            line.strip_prefix('#').map(|rest| rest.split("//").next().unwrap_or_default().trim());
        match (id.filter(|id| !id.is_empty() && !id.contains([' ', '#'])), entries.last_mut()) {
            (Some(id), _) => {
                is_open = true;
                entries.push((normalize(id), String::new()));
            }
            _ if line.is_empty() => is_open = false,
            (None, Some((_, text))) if is_open && !line.starts_with("//") => {
                text.extend([if text.is_empty() { "" } else { "\n" }, line])
            }
            _ => {}
        }
    }
    entries
}

pub fn po(text: &str) -> Result<Entries, String> {
    // The library needs every line well formed, and a blank one between entries.
    // It also takes the first entry for the header, which a file need not have.
    let (mut tidy, mut has_text) = (String::from("msgid \"\"\nmsgstr \"-\"\n\n"), false);
    let lines = (1..).zip(text.lines().map(str::trim));
    for (number, line) in lines.filter(|(_, it)| !it.is_empty() && !it.starts_with('#')) {
        let (keyword, quoted) = line
            .find('"')
            .map_or((line, ""), |quote| (line.slice(..quote).trim(), line.slice(quote..)));
        let is_known = ["", "msgctxt", "msgid", "msgid_plural"].contains(&keyword)
            || keyword.starts_with("msgstr");
        if !is_known || quoted.len() < 2 || !quoted.ends_with('"') {
            return Err(format!("line {number} is not like `msgstr \"text\"`"));
        }
        if matches!(keyword, "msgctxt" | "msgid") && std::mem::take(&mut has_text) {
            tidy.push('\n');
        }
        has_text |= keyword.starts_with("msgstr");
        tidy += format!("{keyword} {quoted}\n").trim_start();
    }
    let catalog =
        polib::po_file::parse_from_reader(tidy.as_bytes()).map_err(|error| error.to_string())?;
    let entry = |it: &dyn polib::message::MessageView| {
        let id = it.msgctxt().filter(|it| !it.is_empty()).unwrap_or(it.msgid());
        Some((normalize(id), it.msgstr().ok()?.to_owned()))
    };
    Ok(catalog.messages().filter_map(entry).collect())
}

fn target_language<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute("target-language").or(node.attribute("trgLang"))
}

pub fn xliff(text: &str, language: &str) -> Result<Entries, String> {
    let document = Document::parse(text).map_err(|error| error.to_string())?;
    let entry = |unit: Node| {
        let is_wanted =
            unit.ancestors().find_map(target_language).is_none_or(|tag| matches(tag, language));
        let targets = unit.descendants().filter(|it| {
            it.has_tag_name("target") && it.parent().is_none_or(|it| !it.has_tag_name("alt-trans"))
        });
        let nodes = targets.flat_map(|target| target.descendants());
        let text = nodes.filter(Node::is_text).filter_map(|it| it.text()).collect();
        Some((normalize(unit.attribute("id").filter(|_| is_wanted)?), text))
    };
    let is_unit = |it: &Node| it.has_tag_name("trans-unit") || it.has_tag_name("unit");
    Ok(document.descendants().filter(is_unit).filter_map(entry).collect())
}

/// The header, and the rows below it. A spreadsheet may use any of three separators, and may
/// have a title or empty rows above its header.
fn rows(text: &str) -> Result<(Vec<String>, Vec<csv::StringRecord>), String> {
    for separator in [b',', b'\t', b';'] {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut records = reader.records();
        let is_header = |row: &csv::StringRecord| {
            row.len() > 1 && row.iter().any(|cell| cell.trim().eq_ignore_ascii_case("key"))
        };
        if let Some(header) = records.by_ref().take(20).flatten().find(is_header) {
            let header = header.iter().map(|cell| cell.trim().to_owned()).collect();
            let rows = records.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
            return Ok((header, rows));
        }
    }
    Err("it has no header row with a column `key`".into())
}

pub fn table(text: &str, language: &str) -> Result<Entries, String> {
    let (header, rows) = rows(text)?;
    let column = |wanted: &dyn Fn(&str) -> bool| header.iter().position(|cell| wanted(cell));
    let key = column(&|cell| cell.eq_ignore_ascii_case("key")).unwrap_or(0);
    let own = column(&|cell| cell.eq_ignore_ascii_case(language))
        .or_else(|| column(&|cell| matches(cell, language)));
    let text = own.or_else(|| header.iter().rposition(|cell| !cell.is_empty())).unwrap_or(0);
    let entries = rows.iter().filter_map(|row| row.get(key).zip(row.get(text)));
    Ok(entries.map(|(key, text)| (normalize(key.trim()), text.to_owned())).collect())
}

/// The language tags in a file that holds several languages. A table's other headers come too.
pub fn languages_in(text: &str) -> Vec<EcoString> {
    if let Ok(document) = Document::parse(text) {
        return document.descendants().filter_map(target_language).map(Into::into).collect();
    }
    let (header, _) = rows(text).unwrap_or_default();
    header.into_iter().map(Into::into).collect()
}
