//! Entry names that are not UTF-8. An archive does not say which code page they are in.

use std::collections::BTreeSet;
use std::io::Read;

use encoding_rs::Encoding;

use super::directory::Record;
use crate::source::decode;
use crate::story::layout::fold;

/// How many names are looked for, and in how many bytes of the story.
const SAMPLED_NAMES: usize = 16;
const SAMPLED_TEXT: u64 = 4 << 20;

// The upper halves of the DOS code pages, in which Windows still zips names.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const CP852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

#[derive(Clone, Copy)]
pub enum CodePage {
    Dos(&'static str),
    Other(&'static Encoding),
}

impl CodePage {
    /// The one in which most names read as the story spells them, or else the ZIP format's own.
    pub fn guess(records: &[Record]) -> Self {
        use encoding_rs::*;
        let legacy = records.iter().filter(|record| str::from_utf8(&record.name).is_err());
        let legacy: Vec<_> = legacy.take(SAMPLED_NAMES).collect();
        if legacy.is_empty() {
            return Self::Dos(CP437);
        }
        let text = story_text(records);
        let mentions = |page: &Self| {
            let paths: Vec<_> = legacy.iter().map(|it| fold(&page.decode(&it.name))).collect();
            let names: BTreeSet<_> = paths.iter().flat_map(|it| it.split(['/', '\\'])).collect();
            names.iter().filter(|name| !name.is_ascii() && text.contains(**name)).count()
        };
        let others = [
            IBM866,
            WINDOWS_1252,
            WINDOWS_1250,
            WINDOWS_1251,
            WINDOWS_1253,
            WINDOWS_1254,
            WINDOWS_1255,
            WINDOWS_1256,
            WINDOWS_1257,
            WINDOWS_874,
            SHIFT_JIS,
            GBK,
            BIG5,
            EUC_KR,
        ];
        let pages = [CP437, CP850, CP852].map(Self::Dos).into_iter().chain(others.map(Self::Other));
        // Among equals the last one wins, hence the reversal.
        pages.rev().max_by_key(mentions).unwrap_or(Self::Dos(CP437))
    }

    pub fn decode(self, name: &[u8]) -> String {
        match (str::from_utf8(name), self) {
            (Ok(name), _) => name.to_owned(),
            (_, Self::Other(encoding)) => encoding.decode_without_bom_handling(name).0.into_owned(),
            (_, Self::Dos(upper_half)) => {
                let letter = |byte: &u8| upper_half.chars().nth(byte.checked_sub(128)?.into());
                name.iter().map(|byte| letter(byte).unwrap_or(char::from(*byte))).collect()
            }
        }
    }
}

/// The manifest and the start of the sources, folded.
fn story_text(records: &[Record]) -> String {
    let ending_in = |ending: &'static [u8]| {
        records.iter().filter(move |record| record.name.to_ascii_lowercase().ends_with(ending))
    };
    let (mut text, mut left) = (String::new(), SAMPLED_TEXT);
    for record in ending_in(b".json").chain(ending_in(b".rea")) {
        let mut bytes = Vec::new();
        // A file that cannot be read is refused later, by its name.
        _ = record.entry.reader().and_then(|reader| reader.take(left).read_to_end(&mut bytes));
        left -= bytes.len() as u64;
        let lossy = String::from_utf8_lossy(&bytes).into_owned();
        text += &fold(&decode(bytes).map_or(lossy, |(text, _)| text));
    }
    text
}
