/// Turns byte offsets into the lines and columns that people count.
#[derive(Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        Self { starts: std::iter::once(0).chain(breaks).collect() }
    }

    /// The line that holds `offset`, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// Where the line that holds `offset` starts.
    pub fn line_start(&self, offset: u32) -> usize {
        self.starts[self.line(offset) - 1] as usize
    }

    /// The column of `offset` in characters, from 1.
    pub fn column(&self, text: &str, offset: u32) -> usize {
        let before = text.get(self.line_start(offset)..offset as usize);
        before.map_or(0, |before| before.chars().count()) + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let text = "one\nžlť x\n";
        let index = LineIndex::new(text);
        let x = text.find('x').unwrap() as u32;
        assert_eq!((index.line(x), index.column(text, x)), (2, 5));
        assert_eq!((index.line(0), index.column(text, 0)), (1, 1));
    }
}
