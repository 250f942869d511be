/// Turns byte offsets into the lines and columns that people count.
#[derive(Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The characters before each stride, so that columns of very long lines stay cheap.
    characters: Vec<usize>,
}

const STRIDE: usize = 4096;

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| **byte & 0xc0 != 0x80).count()
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        let totals = text.as_bytes().chunks(STRIDE).scan(0, |total, stride| {
            *total += count_characters(stride);
            Some(*total)
        });
        Self {
            starts: std::iter::once(0).chain(breaks).collect(),
            characters: std::iter::once(0).chain(totals).collect(),
        }
    }

    /// From 1.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The line and column of `offset`, both from 1. Columns count characters.
    pub fn position(&self, text: &str, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        let before = |offset: u32| {
            let offset = text.len().min(offset as usize);
            let rest = &text.as_bytes()[offset / STRIDE * STRIDE..offset];
            self.characters[offset / STRIDE] + count_characters(rest)
        };
        (line, before(offset) - before(self.starts[line - 1]) + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let text = format!("one\n{} x\n", "žlť".repeat(2000));
        let index = LineIndex::new(&text);
        assert_eq!(index.position(&text, text.find('x').unwrap() as u32), (2, 6002));
        assert_eq!(index.position(&text, 0), (1, 1));
        assert_eq!(index.position(&text, text.len() as u32), (3, 1));
    }
}
