//! From the page back to the text that it was written from.

use rea_engine::source::StoryPath;

use super::Stage;

impl Stage {
    /// The file and offset of the text that was clicked in this frame, in an author's reading.
    pub fn clicked_source(&self) -> Option<(StoryPath, usize)> {
        let (at, program) = (self.reading.source_of(self.page.clicked()?)?, self.reading.program());
        let file = program.file(program.section(at).file);
        Some((file.path.clone(), program.span(at).range().start))
    }
}
