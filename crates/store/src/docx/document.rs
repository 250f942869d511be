//! The body of the Word document. Its styles are in `styles.xml`.

use std::fmt::{Display, Formatter, Result, Write};

use rea_analysis::gamebook::{Gamebook, Kind, Paragraph, Run};
use rea_engine::program::{Align, Details, ParagraphKind};

use super::OFFICE;
use super::pictures::Pictures;

const DRAWING: &str = "http://schemas.openxmlformats.org/drawingml/2006";
/// In twentieths of a point.
const INDENT: usize = 360;
const DEEPEST_INDENT: u8 = 10;
/// A drawing's unit, of which a screen's pixel has this many.
const PIXEL: f32 = 9525.0;
/// In a screen's pixels.
const LARGEST_PICTURE: [f32; 2] = [480.0, 360.0];

pub struct Document<'a> {
    pub book: &'a Gamebook,
    pub details: &'a Details,
    pub author: &'a str,
    pub pictures: &'a Pictures,
}

impl Display for Document<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(
            out,
            r#"<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{OFFICE}" xmlns:wp="{DRAWING}/wordprocessingDrawing" xmlns:a="{DRAWING}/main" xmlns:pic="{DRAWING}/picture"><w:body>"#
        )?;
        let guide = format!(
            "Begin at {}, and turn to the number that each choice gives. Keep a pencil and paper \
             for what you are asked to note. Words in grey are directions, and no part of the story.",
            self.book.start
        );
        for (style, text) in
            [("Title", &*self.details.title), ("Subtitle", self.author), ("Guide", &guide)]
        {
            if !text.is_empty() {
                write!(
                    out,
                    r#"<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr><w:r><w:t>{}</w:t></w:r></w:p>"#,
                    Xml(text)
                )?;
            }
        }
        for (index, paragraph) in self.book.paragraphs.iter().enumerate() {
            self.paragraph(out, paragraph, index)?;
        }
        out.write_str(
            r#"<w:sectPr><w:footerReference w:type="default" r:id="footer_xml"/><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1800" w:bottom="1440" w:left="1800" w:header="720" w:footer="720" w:gutter="0"/></w:sectPr></w:body></w:document>"#,
        )
    }
}

impl Document<'_> {
    fn paragraph(&self, out: &mut Formatter, paragraph: &Paragraph, index: usize) -> Result {
        let Paragraph { kind, depth, runs } = paragraph;
        if let Kind::Picture(path, from) = kind
            && let Some(picture) = self.pictures.find(path, *from)
        {
            let description = String::from_iter(runs.iter().map(|run| run.text.as_str()));
            self.picture(out, picture, &description, index)?;
        }
        write!(out, r#"<w:p><w:pPr><w:pStyle w:val="{}"/>"#, style(kind))?;
        // A lead-in, such as an option or a condition, stays on the page of what it leads to.
        if self.book.paragraphs.get(index + 1).is_some_and(|next| next.depth > *depth) {
            out.write_str("<w:keepNext/>")?;
        }
        if self.details.right_to_left {
            out.write_str("<w:bidi/>")?;
        }
        let own =
            usize::from(matches!(kind, Kind::Option | Kind::Story(ParagraphKind::Quote { .. })));
        if *depth > 0 {
            let left = (usize::from(*depth.min(&DEEPEST_INDENT)) + own) * INDENT;
            write!(out, r#"<w:ind w:left="{left}"/>"#)?;
        }
        match kind {
            Kind::Story(ParagraphKind::Aligned { align: Align::Center, .. }) => {
                out.write_str(r#"<w:jc w:val="center"/>"#)?
            }
            Kind::Story(ParagraphKind::Aligned { align: Align::Right, .. }) => {
                out.write_str(r#"<w:jc w:val="right"/>"#)?
            }
            _ => {}
        }
        out.write_str("</w:pPr>")?;
        match kind {
            Kind::Scene { number, .. } => {
                let gap = if runs.is_empty() { "" } else { "\u{2003}" };
                write!(
                    out,
                    r#"<w:bookmarkStart w:id="{number}" w:name="scene_{number}"/><w:r><w:t xml:space="preserve">{number}{gap}</w:t></w:r><w:bookmarkEnd w:id="{number}"/>"#
                )?
            }
            Kind::Option => out.write_str("<w:r><w:t>•</w:t><w:tab/></w:r>")?,
            Kind::Rule => out.write_str("<w:r><w:t>* * *</w:t></w:r>")?,
            _ => {}
        }
        runs.iter().try_for_each(|it| self.run(out, it))?;
        out.write_str("</w:p>")
    }

    fn run(&self, out: &mut Formatter, Run { text, style, is_direction, link }: &Run) -> Result {
        if let Some(number) = link {
            write!(out, r#"<w:hyperlink w:anchor="scene_{number}">"#)?;
        }
        out.write_str("<w:r><w:rPr>")?;
        // In the order that the format lays down.
        let properties = [
            (*is_direction, r#"<w:rStyle w:val="DirectionText"/>"#),
            (style.mono, r#"<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>"#),
            (style.bold || link.is_some(), "<w:b/><w:bCs/>"),
            (style.italic, "<w:i/><w:iCs/>"),
            (style.strike, "<w:strike/>"),
            (style.underline, r#"<w:u w:val="single"/>"#),
            (self.details.right_to_left && !is_direction, "<w:rtl/>"),
        ];
        properties
            .iter()
            .filter(|(is_on, _)| *is_on)
            .try_for_each(|(_, xml)| out.write_str(xml))?;
        out.write_str("</w:rPr>")?;
        for (index, line) in text.split('\n').enumerate() {
            let line_break = if index > 0 { "<w:br/>" } else { "" };
            write!(out, r#"{line_break}<w:t xml:space="preserve">{}</w:t>"#, Xml(line))?;
        }
        out.write_str(if link.is_some() { "</w:r></w:hyperlink>" } else { "</w:r>" })
    }

    fn picture(
        &self,
        out: &mut Formatter,
        picture: usize,
        description: &str,
        index: usize,
    ) -> Result {
        let [width, height] = self.pictures.all[picture].size.map(|side| side.max(1.0));
        let scale = (LARGEST_PICTURE[0] / width).min(LARGEST_PICTURE[1] / height).min(1.0) * PIXEL;
        let extent = format!(r#"cx="{}" cy="{}""#, (width * scale) as u32, (height * scale) as u32);
        let name =
            format!(r#"id="{}" name="Picture {picture}" descr="{}""#, index + 1, Xml(description));
        write!(
            out,
            r#"<w:p><w:pPr><w:pStyle w:val="Picture"/></w:pPr><w:r><w:drawing><wp:inline><wp:extent {extent}/><wp:docPr {name}/><a:graphic><a:graphicData uri="{DRAWING}/picture"><pic:pic><pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip r:embed="media_{picture}_jpg"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>"#
        )
    }
}

fn style(kind: &Kind) -> &'static str {
    match kind {
        Kind::Scene { is_chapter: true, .. } => "Heading1",
        Kind::Scene { .. } | Kind::Story(ParagraphKind::Heading { .. }) => "Heading2",
        Kind::Option => "Choice",
        Kind::Direction => "Direction",
        Kind::Rule | Kind::Picture(..) | Kind::Story(ParagraphKind::Caption) => "Caption",
        Kind::Story(ParagraphKind::Quote { .. }) => "Quote",
        Kind::Story(ParagraphKind::Verbatim) => "Verbatim",
        Kind::Story(_) => "Normal",
    }
}

/// Text that stays text, in an element or between an attribute's double quotes.
pub struct Xml<'a>(pub &'a str);

impl Display for Xml<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(' '),
            _ => out.write_char(letter),
        })
    }
}
