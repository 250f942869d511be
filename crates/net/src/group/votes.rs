//! The counts of every vote so far, for the host to keep. They do not say who picked what.

use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::Name;
use serde::{Deserialize, Serialize};

/// Far more than a term's lessons have.
const MOST_KEPT: usize = 5_000;

/// Oldest first. Going back takes none away.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Votes(Arc<Vec<Arc<Vote>>>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vote {
    pub scene: Name,
    /// Each label with its votes.
    pub options: Vec<(EcoString, usize)>,
    /// The index of the option that the story went on with.
    pub taken: Option<usize>,
}

impl Votes {
    /// What a file of them starts with.
    pub const HEAD: [&str; 5] = ["Vote", "Scene", "Option", "Votes", "Taken"];

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn push(&mut self, vote: Vote) {
        let votes = Arc::make_mut(&mut self.0);
        votes.drain(..votes.len().saturating_sub(MOST_KEPT - 1));
        votes.push(vote.into());
    }

    pub(super) fn last_mut(&mut self) -> Option<&mut Vote> {
        Arc::make_mut(&mut self.0).last_mut().map(Arc::make_mut)
    }

    /// A row for each option of each vote.
    pub fn to_csv(&self) -> std::io::Result<Vec<u8>> {
        // Without the mark, Excel does not take it for UTF-8.
        let mut table = csv::Writer::from_writer(Vec::from("\u{feff}"));
        table.write_record(Self::HEAD)?;
        for (number, vote) in (1_usize..).zip(self.0.iter()) {
            for (index, (label, count)) in vote.options.iter().enumerate() {
                let taken = if vote.taken == Some(index) { "yes" } else { "" };
                table.serialize((number, as_text(&vote.scene), as_text(label), count, taken))?;
            }
        }
        table.into_inner().map_err(|error| error.into_error())
    }
}

/// Puts an apostrophe before whatever a spreadsheet could take for a formula. Some start a new cell
/// at a semicolon, even within quotation marks.
fn as_text(words: &str) -> String {
    let guard = |cell: &str| {
        let start = cell.trim_start_matches(|it: char| it.is_whitespace() || it == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    };
    Vec::from_iter(words.replace(char::is_control, " ").split(';').map(guard)).join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_becomes_a_formula() {
        let labels = ["=1+1", "\t@SUM(A1)", "Wait;-2", "Go, \"now\"\nor é"];
        let options = (1..).zip(labels).map(|(count, label)| (label.into(), count)).collect();
        let mut votes = Votes::default();
        votes.push(Vote { scene: "+ more".into(), options, taken: Some(1) });
        let expected = "\u{feff}Vote,Scene,Option,Votes,Taken\n1,'+ more,'=1+1,1,\n\
            1,'+ more,' @SUM(A1),2,yes\n1,'+ more,Wait;'-2,3,\n\
            1,'+ more,\"Go, \"\"now\"\" or é\",4,\n";
        assert_eq!(String::from_utf8(votes.to_csv().unwrap()).unwrap(), expected);
    }
}
