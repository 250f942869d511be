//! The author's style sheet, made fit to stand inside the page.

use base64::prelude::{BASE64_STANDARD, Engine};
use cssparser::{Parser, Token};
use rea_engine::source::{FileError, StoryPath, decode, limits};
use rea_engine::story::Story;

use super::WebFormat;
use crate::PublishError;
use crate::publish::unreadable;

/// At the top of the story's folder.
pub const STYLE: &str = "style.css";

/// `packed` is the package of `story`.
pub fn read(
    story: &Story,
    packed: &Story,
    format: WebFormat,
    warnings: &mut Vec<String>,
) -> Result<Option<String>, PublishError> {
    let Ok(path) = StoryPath::new(STYLE).and_then(|it| story.files.find(&it)) else {
        return Ok(None);
    };
    let text = story.files.read(&path, limits::SOURCE_BYTES).and_then(decode);
    let (text, _) = text.map_err(|cause| unreadable(&path, cause))?;
    let mut address = |written: &str, line: u32| match address(written, &path, packed, format) {
        Ok(address) => Some(address),
        Err(cause) => {
            warnings
                .push(format!("{path}, line {line}: the page cannot load `{written}`: {cause}"));
            None
        }
    };
    let mut style = String::new();
    rewrite(&mut Parser::new(&text), &mut address, &mut style, 0);
    // To CSS these are the same, but only the first would end the page's <style>.
    Ok(Some(style.replace("</", "<\\/")))
}

/// Copies the text to `out`, with each address as `address` gives it.
fn rewrite(
    css: &mut Parser,
    address: &mut dyn FnMut(&str, u32) -> Option<String>,
    out: &mut String,
    depth: usize,
) {
    let mut is_import = false;
    loop {
        let (start, line) = (css.position(), css.current_source_location().line + 1);
        let Ok(token) = css.next_including_whitespace_and_comments().cloned() else { return };
        let written = match &token {
            Token::UnquotedUrl(url) => Some(url.clone()),
            Token::QuotedString(url) if is_import => Some(url.clone()),
            Token::Function(name) if name.eq_ignore_ascii_case("url") => {
                let quoted = css.parse_nested_block(|it| Ok(it.expect_string_cloned()?));
                quoted.map_err(|_: cssparser::ParseError<()>| ()).ok()
            }
            Token::Function(_) | Token::CurlyBracketBlock | Token::ParenthesisBlock
                if depth < limits::NESTING =>
            {
                out.push_str(css.slice_from(start));
                _ = css.parse_nested_block(|inner| {
                    rewrite(inner, address, out, depth + 1);
                    Ok::<_, cssparser::ParseError<()>>(())
                });
                out.push(if token == Token::CurlyBracketBlock { '}' } else { ')' });
                continue;
            }
            Token::SquareBracketBlock => {
                _ = css.parse_nested_block(|_| Ok::<_, cssparser::ParseError<()>>(()));
                None
            }
            _ => None,
        };
        if !matches!(token, Token::WhiteSpace(_)) {
            is_import = matches!(&token, Token::AtKeyword(it) if it.eq_ignore_ascii_case("import"));
        }
        let written = written.filter(|it| !it.starts_with("data:") && !it.starts_with('#'));
        match written.and_then(|written| address(&written, line)) {
            Some(found) => out.push_str(&format!("url(\"{found}\")")),
            None => out.push_str(css.slice_from(start)),
        }
    }
}

fn address(
    written: &str,
    from: &StoryPath,
    packed: &Story,
    format: WebFormat,
) -> Result<String, FileError> {
    let refused = |cause: &str| FileError::Other(cause.into());
    if written.contains("//") {
        return Err(refused("it loads nothing from the internet; put the file in `assets`"));
    }
    let name = written.split(['?', '#']).next().unwrap_or_default();
    let name = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    if name.to_lowercase().ends_with(".css") {
        return Err(refused("it has only one style sheet; copy that one's text into this"));
    }
    let path = packed.files.resolve(&name, from);
    let path =
        path.map_err(|_| refused("it is not among the story's files; put it in `assets`"))?;
    if format == WebFormat::Site {
        let encode =
            |it| percent_encoding::utf8_percent_encode(it, percent_encoding::NON_ALPHANUMERIC);
        return Ok(
            Vec::from_iter(path.as_str().split('/').map(|it| encode(it).to_string())).join("/")
        );
    }
    // A browser tells the other kinds of picture, and fonts, from their contents.
    let kind = if path.has_extension("svg") { "image/svg+xml" } else { "application/octet-stream" };
    let bytes = packed.files.read(&path, limits::SOURCE_BYTES)?;
    Ok(format!("data:{kind};base64,{}", BASE64_STANDARD.encode(bytes)))
}
