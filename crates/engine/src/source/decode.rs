use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use ecow::EcoString;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::FileError;
use crate::source::Slice;

/// How a file stored its text, so that saving can store it the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextFormat {
    encoding: &'static Encoding,
    byte_order_mark: bool,
    line_end: &'static str,
}

impl Default for TextFormat {
    fn default() -> Self {
        Self { encoding: UTF_8, byte_order_mark: false, line_end: "\n" }
    }
}

impl TextFormat {
    /// The bytes to store. Text that a legacy code page cannot hold is stored as UTF-8.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }
        // A code page is guessed on loading, so keep it only if these bytes will be guessed alike.
        let (bytes, _, lossy) = self.encoding.encode(&text);
        if lossy || detect(&bytes).0.decode_without_bom_handling(&bytes).0 != text {
            return text.into_bytes();
        }
        bytes.into_owned()
    }
}

/// Decodes a text file however it was saved. Line ends become `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<(String, TextFormat), FileError> {
    // A web page's files were all made UTF-8 when it was exported, so it needs no other tables.
    if cfg!(target_family = "wasm") {
        let text = String::from_utf8(bytes).map_err(|_| FileError::Other("it is damaged".into()));
        return Ok((text?, TextFormat::default()));
    }
    let (encoding, mark_length) = detect(&bytes);
    let damaged = || FileError::Other(format!("it is damaged {} text", encoding.name()));
    let mut text = if encoding == UTF_8 {
        let mut text = String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = memchr::memchr_iter(b'\n', valid).count() + 1;
            FileError::Other(format!("line {line} is not UTF-8 like the rest; save it as UTF-8"))
        })?;
        text.drain(..mark_length);
        text
    } else {
        let body = &bytes[mark_length..];
        let text = encoding.decode_without_bom_handling_and_without_replacement(body);
        text.ok_or_else(damaged)?.into_owned()
    };
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        return Err(nul_error(&text, at));
    }
    let line_end = usual_line_end(&text);
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok((text, TextFormat { encoding, byte_order_mark: mark_length > 0, line_end }))
}

fn nul_error(text: &str, at: usize) -> FileError {
    if text.bytes().any(is_binary) || text.bytes().all(|byte| byte == 0) {
        return FileError::Other("it is not a text file; save it as UTF-8 text".into());
    }
    let before = text.slice(..at).replace("\r\n", "\n");
    let line = before.matches(['\n', '\r']).count() + 1;
    let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count() + 1;
    FileError::Other(format!(
        "line {line}, column {column} has a NUL character, which is no part of any text; remove it"
    ))
}

/// A control character that no text has, other than NUL.
fn is_binary(byte: u8) -> bool {
    matches!(byte, 1..=8 | 14..=25 | 28..=31)
}

/// The encoding, and the length of its byte-order mark.
fn detect(bytes: &[u8]) -> (&'static Encoding, usize) {
    if let Some(marked) = Encoding::for_bom(bytes) {
        return marked;
    }
    if let Some(wide) = unmarked_utf16(bytes) {
        return (wide, 0);
    }
    if is_mostly_utf8(bytes) {
        return (UTF_8, 0);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    (detector.guess(None, Utf8Detection::Deny), 0)
}

/// Spaces and line ends leave zero bytes on one side of UTF-16's pairs, in any script.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(4096);
    let count = |pair: [u8; 2]| pairs().filter(|found| *found == pair).count();
    let little = count([b' ', 0]) + count([b'\n', 0]);
    let big = count([0, b' ']) + count([0, b'\n']);
    let is_wide = little != big && !is_utf8_with_stray_nuls(bytes);
    is_wide.then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// In UTF-16 every space and line end has a zero beside it, and so has every Latin letter.
fn is_utf8_with_stray_nuls(bytes: &[u8]) -> bool {
    let gaps = bytes.chunk_by(|a, b| (*a == 0) == (*b == 0)).filter(|run| run[0] == 0).count();
    let is_bare_blank = |it: &&[u8]| matches!(it, [1..=255, b' ' | b'\n', 1..=255]);
    let are_few = gaps == 1 || bytes.windows(3).filter(is_bare_blank).count() > gaps;
    are_few && !bytes.iter().copied().any(is_binary) && str::from_utf8(bytes).is_ok()
}

/// A UTF-8 file with a stray byte must not be misread whole as a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut accented, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accented += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    accented > 2 * stray
}

fn usual_line_end(text: &str) -> &'static str {
    let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
    let returns = count(b'\r');
    if returns == 0 {
        return "\n";
    }
    let pairs = text.matches("\r\n").count();
    let counts = [(count(b'\n') - pairs, "\n"), (returns - pairs, "\r"), (pairs, "\r\n")];
    counts.into_iter().max_by_key(|(count, _)| *count).map_or("\n", |(_, end)| end)
}

/// Composes accents (NFC), so that equal-looking text is equal.
pub fn normalize(text: &str) -> EcoString {
    if text.is_ascii() {
        return text.into();
    }
    crate::locale::data().composed(text).as_ref().into()
}

/// Like `normalize`, but keeps the variant ideographs that some names are written with, which
/// NFC would replace with their common forms.
pub fn normalize_prose(text: &str) -> EcoString {
    let is_variant = |c| matches!(c, '\u{f900}'..='\u{faff}' | '\u{2f800}'..='\u{2fa1f}');
    if text.is_ascii() || !text.contains(is_variant) {
        return normalize(text);
    }
    let mut composed = EcoString::new();
    let mut variants = text.matches(is_variant);
    for between in text.split(is_variant) {
        composed.push_str(&normalize(between));
        composed.push_str(variants.next().unwrap_or_default());
    }
    composed
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRENCH: &str = "Le café près de la forêt était fermé.\nOù êtes-vous allée cet été ?\n";
    const RUSSIAN: &str = "Старый мельник открыл дверь и посмотрел на реку.\nБыло тихо.\n";

    fn format(encoding: &'static Encoding, mark: bool, line_end: &'static str) -> TextFormat {
        TextFormat { encoding, byte_order_mark: mark, line_end }
    }

    #[test]
    fn files_read_alike_and_save_byte_for_byte() {
        for (text, format) in [
            ("", TextFormat::default()),
            (FRENCH, format(UTF_8, true, "\r\n")),
            (FRENCH, format(UTF_8, false, "\r")),
            (FRENCH, format(UTF_16LE, true, "\r\n")),
            (RUSSIAN, format(UTF_16BE, false, "\n")),
            (FRENCH, format(encoding_rs::WINDOWS_1252, false, "\r\n")),
            (RUSSIAN, format(encoding_rs::WINDOWS_1251, false, "\n")),
        ] {
            assert_eq!(decode(format.encode(text)).unwrap(), (text.to_owned(), format));
        }
    }

    #[test]
    fn windows_1252_is_read() {
        let bytes = b"\x93Caf\xe9 cr\xe8me,\x94 she said \x97 twice.".to_vec();
        assert_eq!(decode(bytes).unwrap().0, "“Café crème,” she said — twice.");
    }

    #[test]
    fn saving_never_drops_a_character() {
        let text = format!("{FRENCH}道");
        let bytes = format(encoding_rs::WINDOWS_1252, false, "\n").encode(&text);
        assert_eq!(decode(bytes).unwrap().0, text);
    }

    #[test]
    fn a_stray_byte_is_named_by_its_line() {
        let error = decode([FRENCH.as_bytes(), b"caf\xe9"].concat()).unwrap_err();
        assert!(error.to_string().starts_with("line 3 is not UTF-8"), "{error}");
    }

    #[test]
    fn a_nul_anywhere_in_utf8_is_named_by_its_place() {
        for text in [FRENCH, RUSSIAN, "Hi \n"] {
            for (at, _) in text.char_indices() {
                let (before, after) = text.split_at(at);
                let error = decode(format!("{before}\0{after}").into()).unwrap_err().to_string();
                let line = before.split('\n').count();
                let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
                assert!(error.starts_with(&format!("line {line}, column {column} ")), "{error}");
            }
        }
    }

    #[test]
    fn short_unmarked_utf16_is_still_read() {
        for text in ["A b", "Река\n", "こんにちは\n", "हिंदी में\n"] {
            for encoding in [UTF_16LE, UTF_16BE] {
                assert_eq!(decode(format(encoding, false, "\n").encode(text)).unwrap().0, text);
            }
        }
    }

    #[test]
    fn binary_files_are_refused() {
        let error = decode(b"PK\x03\x04\0\0\x08".to_vec()).unwrap_err();
        assert!(error.to_string().contains("not a text file"));
    }
}
