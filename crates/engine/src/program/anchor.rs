use icu::properties::CodePointMapData;
use icu::properties::props::{GeneralCategory, GeneralCategoryGroup};

use super::{Address, Name, Offset};
use crate::source::normalize;

/// The target that ends the story. No anchor can have this name, since theirs are lower-case.
pub const END: &str = "END";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnchorId(pub u32);

/// A heading or a marked place.
#[derive(Clone, Debug, Default)]
pub struct Anchor {
    pub name: Name,
    /// The name, made unique in the story. Visits and heading variables are kept under it.
    pub key: Name,
    pub at: Address,
    /// Its level, if it is a heading.
    pub level: Option<u8>,
    /// The heading it stands under.
    pub parent: Option<AnchorId>,
    /// The entry of the function or handler it stands in.
    pub routine: Option<Offset>,
    pub loop_depth: u8,
}

/// The anchor name for a heading or target: `The Miller's Café!` is `the_millers_cafe`.
pub fn slug(text: &str) -> Name {
    if text.trim_start_matches(['-', '>', ' ']).trim_end() == END {
        return END.into();
    }
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Name::from(text).to_ascii_lowercase();
    }
    let decomposed = crate::locale::data().decomposed(text);
    let mut name = String::with_capacity(text.len());
    for c in decomposed.chars().flat_map(char::to_lowercase) {
        // Latin and Greek end where Cyrillic starts; marks on later scripts make other letters.
        let after_latin = name.chars().next_back().is_none_or(|base| base < '\u{400}');
        match c {
            '\'' | '’' | 'ʼ' => {}
            '\u{300}'..='\u{36f}' if after_latin => {}
            'ł' => name.push('l'),
            'ø' => name.push('o'),
            'đ' => name.push('d'),
            c if c.is_alphanumeric() || is_mark(c) => name.push(c),
            _ if name.is_empty() || name.ends_with('_') => {}
            _ => name.push('_'),
        }
    }
    normalize(name.trim_end_matches('_'))
}

/// Whether `c` combines with the letter before it, and so belongs to a name.
pub fn is_mark(c: char) -> bool {
    !c.is_ascii()
        && GeneralCategoryGroup::Mark.contains(CodePointMapData::<GeneralCategory>::new().get(c))
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn slugs_keep_letters_and_drop_accents() {
        assert_eq!(slug("  The Baker’s Crème -- Brûlée?! "), "the_bakers_creme_brulee");
        assert_eq!(slug("Łódź, 2"), "lodz_2");
        assert_eq!(slug("Новый мост"), "новый_мост");
        assert_eq!(slug("がっこう"), "がっこう");
        assert_eq!(slug("हिन्दी"), "हिन्दी");
    }
}
