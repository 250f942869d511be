//! Turns a Markdown manuscript into Rea that reads the same.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Medium;

pub fn from_markdown(markdown: &str) -> String {
    let options = Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES;
    let mut writer = Writer::default();
    Parser::new_ext(markdown, options).for_each(|event| writer.take(event));
    format!("{}\n", writer.rea.trim_end())
}

#[derive(Default)]
struct Writer {
    rea: String,
    quote_depth: usize,
    /// The next number of each open list that has numbers.
    lists: Vec<Option<u64>>,
    /// Where the open links and pictures lead.
    targets: Vec<String>,
    /// The contents of a code block, or the description of a picture.
    verbatim: Option<String>,
    /// Whether a bullet or a footnote's name waits for its paragraph.
    is_led_in: bool,
}

impl Writer {
    fn take(&mut self, event: Event) {
        if let Some(verbatim) = &mut self.verbatim {
            match &event {
                Event::Text(text) | Event::Code(text) => return verbatim.push_str(text),
                Event::SoftBreak | Event::HardBreak => return verbatim.push(' '),
                Event::End(TagEnd::Image | TagEnd::CodeBlock) => {}
                _ => return,
            }
        }
        match event {
            Event::Start(tag) => self.open(tag),
            Event::End(tag) => self.close(tag),
            Event::Code(code) if !code.contains('`') => self.markup(&format!("`{code}`")),
            Event::Text(text) | Event::Code(text) => self.text(&text),
            Event::Html(html) | Event::InlineHtml(html) => self.text(&html),
            Event::FootnoteReference(name) => self.markup(&format!("[^{}]", note_name(&name))),
            Event::SoftBreak => self.markup(" "),
            Event::HardBreak => self.rea.push('\n'),
            Event::Rule => self.block("---"),
            _ => {}
        }
    }

    fn open(&mut self, tag: Tag) {
        match tag {
            Tag::Paragraph | Tag::HtmlBlock if !self.is_led_in => self.block(""),
            Tag::Heading { level, .. } => self.block(&format!("{} ", "#".repeat(level as usize))),
            Tag::BlockQuote(_) => self.quote_depth += 1,
            Tag::CodeBlock(_) => self.verbatim = Some(String::new()),
            Tag::List(first) => {
                if self.lists.is_empty() {
                    self.block("");
                }
                self.lists.push(first);
            }
            Tag::Item => {
                if !self.starts_line() {
                    self.rea.push('\n');
                }
                let number = self.lists.last_mut().and_then(Option::as_mut);
                let number = number.map(|next| std::mem::replace(next, *next + 1));
                self.markup(&number.map_or("• ".into(), |number| format!("{number}. ")));
                self.is_led_in = true;
            }
            Tag::FootnoteDefinition(name) => {
                self.block(&format!("[^{}]: ", note_name(&name)));
                self.is_led_in = true;
            }
            Tag::Emphasis => self.markup("_"),
            Tag::Strong => self.markup("*"),
            Tag::Strikethrough => self.markup("{strike begin}"),
            Tag::Link { dest_url, .. } => self.targets.push(dest_url.into_string()),
            Tag::Image { dest_url, .. } => {
                self.targets.push(dest_url.replace("%20", " "));
                self.verbatim = Some(String::new());
            }
            _ => {}
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::BlockQuote(_) => self.quote_depth -= 1,
            TagEnd::List(_) => _ = self.lists.pop(),
            TagEnd::Item | TagEnd::FootnoteDefinition => self.is_led_in = false,
            TagEnd::Emphasis => self.markup("_"),
            TagEnd::Strong => self.markup("*"),
            TagEnd::Strikethrough => self.markup("{end strike}"),
            TagEnd::CodeBlock => {
                let code = self.verbatim.take().unwrap_or_default();
                let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or_default();
                let fence = "`".repeat(longest.max(2) + 1);
                self.block(&format!("{fence}\n{}\n{fence}", code.trim_end()));
            }
            // A story cannot link to the web, so the address is kept as words.
            TagEnd::Link => {
                let target = self.targets.pop().unwrap_or_default();
                if !target.starts_with('#') && !self.rea.ends_with(&target) {
                    self.text(&format!(" ({target})"));
                }
            }
            TagEnd::Image => {
                let [path, description] =
                    [self.targets.pop(), self.verbatim.take()].map(Option::unwrap_or_default);
                self.markup(&Medium::Picture.markup(&path, &description));
            }
            _ => {}
        }
    }

    fn starts_line(&self) -> bool {
        self.rea.is_empty() || self.rea.ends_with('\n')
    }

    fn block(&mut self, start: &str) {
        while !self.rea.is_empty() && !self.rea.ends_with("\n\n") {
            self.rea.push('\n');
        }
        self.rea.push_str(start);
    }

    fn markup(&mut self, markup: &str) {
        if self.starts_line() && self.quote_depth > 0 {
            self.rea.push_str(&format!("{} ", "|".repeat(self.quote_depth)));
        }
        self.rea.push_str(markup);
        self.is_led_in = false;
    }

    fn text(&mut self, text: &str) {
        for c in text.chars() {
            let is_first = self.starts_line();
            if is_first && c.is_whitespace() {
                continue;
            }
            let is_sign = "\\{}[]*_`<>".contains(c) || (is_first && "#=|-+@~/".contains(c));
            self.markup(if is_sign { "\\" } else { "" });
            self.rea.push(c);
        }
    }
}

fn note_name(name: &str) -> String {
    name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn structure_is_carried_over() {
        let markdown = "One\n===\n\n*So* **very**\nlate.[^a]\n\n> Said\n\n- x\n- y\n\n3. z\n\n\
            ***\n\n![A pier](my%20pier.png) [map](http://x.example)\n\n    {raw}\n\n[^a]: Note.";
        let rea = "# One\n\n_So_ *very* late.[^a]\n\n| Said\n\n• x\n• y\n\n3. z\n\n---\n\n\
            [!A pier < my pier.png] map (http://x.example)\n\n```\n{raw}\n```\n\n[^a]: Note.\n";
        assert_eq!(from_markdown(markdown), rea);
    }
}
