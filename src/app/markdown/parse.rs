//! Turns Markdown into a flat list of blocks. HTML is left out.

use std::sync::Arc;

use ecow::EcoString;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use rea_engine::program::{Role, Run, Style, plain_text};
use rea_engine::source::StoryPath;

const DEEPEST_INDENT: usize = 6;
const MOST_COLUMNS: usize = 12;

#[derive(Debug, PartialEq)]
pub struct Block {
    pub kind: Kind,
    /// How many lists and quotations it stands in.
    pub indent: usize,
    pub is_quoted: bool,
    /// The bullet or number, if it starts an item of a list.
    pub marker: Option<String>,
}

pub type Cell = Vec<Run>;

/// What a block holds. The first row of a `Table` is its head.
#[derive(Debug, PartialEq)]
pub enum Kind {
    Heading { level: usize, anchor: String, runs: Vec<Run> },
    Paragraph(Vec<Run>),
    Code { text: String, is_transcript: bool },
    Table(Vec<Vec<Cell>>),
    Picture { source: EcoString, description: EcoString },
    Rule,
}

impl Block {
    pub fn text(&self) -> EcoString {
        match &self.kind {
            Kind::Heading { runs, .. } | Kind::Paragraph(runs) => plain_text(runs),
            Kind::Code { text, .. } => text.into(),
            Kind::Table(rows) => {
                let cells: Vec<_> = rows.iter().flatten().map(|it| plain_text(it)).collect();
                cells.join(" · ").into()
            }
            Kind::Picture { description, .. } => description.clone(),
            Kind::Rule => EcoString::new(),
        }
    }
}

/// `path` is the text's own. A link is plain text unless its address `leads_somewhere`.
pub fn parse(text: &str, path: &StoryPath, leads_somewhere: impl Fn(&str) -> bool) -> Vec<Block> {
    let mut builder = Builder::default();
    for event in Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH) {
        match event {
            Event::Start(Tag::Link { dest_url, .. }) if leads_somewhere(&dest_url) => {
                let (anchor, from) = (dest_url.as_ref().into(), path.clone());
                builder.link = Some(Arc::new(Role::Link { anchor, from }));
            }
            Event::Start(tag) => builder.open(tag),
            Event::End(tag) => builder.close(tag),
            Event::Text(text) => builder.write(&text, false),
            Event::Code(text) => builder.write(&text, true),
            Event::SoftBreak => builder.write(" ", false),
            Event::HardBreak => builder.write("\n", false),
            Event::Rule => {
                builder.end_paragraph();
                builder.push(Kind::Rule);
            }
            _ => {}
        }
    }
    builder.blocks
}

#[derive(Default)]
struct Builder {
    blocks: Vec<Block>,
    runs: Vec<Run>,
    styles: Vec<Style>,
    link: Option<Arc<Role>>,
    /// The address of a link to the web, which is written out after its words.
    address: Option<String>,
    picture: Option<EcoString>,
    /// For each open list, the number of its next item.
    lists: Vec<Option<u64>>,
    marker: Option<String>,
    quotations: usize,
    is_transcript: bool,
    rows: Vec<Vec<Cell>>,
    /// Set in a heading or a table, where a picture is replaced by its description.
    is_one_line: bool,
}

impl Builder {
    fn open(&mut self, tag: Tag) {
        let style = self.styles.last().copied().unwrap_or_default();
        match tag {
            Tag::Emphasis => self.styles.push(Style { italic: true, ..style }),
            Tag::Strong => self.styles.push(Style { bold: true, ..style }),
            Tag::Strikethrough => self.styles.push(Style { strike: true, ..style }),
            Tag::Link { dest_url, .. } => {
                self.address = dest_url.contains("://").then(|| dest_url.into_string());
            }
            Tag::Image { .. } if self.is_one_line => {}
            Tag::TableHead | Tag::TableRow => self.rows.push(Vec::new()),
            block => {
                self.end_paragraph();
                self.open_block(block);
            }
        }
    }

    fn open_block(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { .. } | Tag::Table(_) => self.is_one_line = true,
            Tag::Image { dest_url, .. } => self.picture = Some(dest_url.as_ref().into()),
            Tag::BlockQuote(_) => self.quotations += 1,
            Tag::CodeBlock(kind) => {
                self.is_transcript = kind == CodeBlockKind::Fenced("transcript".into());
            }
            Tag::List(first) => self.lists.push(first),
            Tag::Item => {
                let number = self.lists.last_mut().and_then(Option::as_mut);
                let number = number.map(|next| std::mem::replace(next, *next + 1));
                self.marker = Some(number.map_or("•".into(), |number| format!("{number}.")));
            }
            _ => {}
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough => _ = self.styles.pop(),
            TagEnd::Link => {
                self.link = None;
                let is_new = |it: &String| self.runs.last().is_none_or(|run| run.text != **it);
                if let Some(address) = self.address.take().filter(is_new) {
                    self.write(&format!(" ({address})"), false);
                }
            }
            TagEnd::Image => {
                if let Some(source) = self.picture.take() {
                    let description = plain_text(&std::mem::take(&mut self.runs));
                    self.push(Kind::Picture { source, description });
                }
            }
            TagEnd::Heading(level) => {
                let runs = std::mem::take(&mut self.runs);
                let anchor = anchor(&plain_text(&runs));
                self.push(Kind::Heading { level: level as usize, anchor, runs });
            }
            TagEnd::CodeBlock => {
                let text = plain_text(&std::mem::take(&mut self.runs)).trim_end().to_owned();
                self.push(Kind::Code { text, is_transcript: self.is_transcript });
            }
            TagEnd::TableCell => {
                let cell = std::mem::take(&mut self.runs);
                if let Some(row) = self.rows.last_mut().filter(|row| row.len() < MOST_COLUMNS) {
                    row.push(cell);
                }
            }
            TagEnd::Table => {
                let rows = std::mem::take(&mut self.rows);
                self.push(Kind::Table(rows));
            }
            block => {
                self.end_paragraph();
                match block {
                    TagEnd::List(_) => _ = self.lists.pop(),
                    TagEnd::Item => self.marker = None,
                    TagEnd::BlockQuote(_) => self.quotations -= 1,
                    _ => {}
                }
            }
        }
    }

    fn write(&mut self, text: &str, mono: bool) {
        let style = Style { mono, ..self.styles.last().copied().unwrap_or_default() };
        self.runs.push(Run { text: text.into(), style, role: self.link.clone() });
    }

    fn end_paragraph(&mut self) {
        let runs = std::mem::take(&mut self.runs);
        if runs.iter().any(|run| !run.text.trim().is_empty()) {
            self.push(Kind::Paragraph(runs));
        }
    }

    fn push(&mut self, kind: Kind) {
        let indent = (self.lists.len() + self.quotations).min(DEEPEST_INDENT);
        let (is_quoted, marker) = (self.quotations > 0, self.marker.take());
        self.blocks.push(Block { kind, indent, is_quoted, marker });
        self.is_one_line = false;
    }
}

/// The name by which links find a heading, as on the sites that show Markdown.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_'));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(text: &str) -> Vec<String> {
        let line = |it: &Block| {
            format!("{}{}{}", ">".repeat(it.indent), it.marker.as_deref().unwrap_or(""), it.text())
        };
        parse(text, &StoryPath::untitled(), |_| false).iter().map(line).collect()
    }

    #[test]
    fn lists_nest_and_count() {
        assert_eq!(outline("3. a\n   - b\n4. c\n\n> d"), [">3.a", ">>•b", ">4.c", ">d"]);
    }

    #[test]
    fn html_is_left_out_and_web_addresses_are_spelt_out() {
        let text =
            "<script>x</script>\n\nA <b>b</b> [c](https://example.org) <https://example.org>";
        assert_eq!(outline(text), ["A b c (https://example.org) https://example.org"]);
    }

    #[test]
    fn a_picture_stands_alone_except_in_a_table() {
        let text = "a ![b](c) d\n\n|e|![f](g)|\n|-|-|\n|h|";
        assert_eq!(outline(text), ["a ", "b", " d", "e · f · h · "]);
    }
}
