use std::io;
use std::path::{Path, PathBuf};

use rea_analysis::{Difference, ReplayResult, differences, inline_tests};
use rea_engine::lang::{is_source, is_translation};
use rea_engine::story::{Book, Story};
use rea_store::{RouteFile, open_story, route_files};

use super::{Failure, say, tell};

#[derive(clap::Args)]
pub struct Options {
    /// Story files or folders
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Write the story's present text into the routes whose text has changed
    #[arg(long)]
    accept: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let mut tester = Tester { accepts: options.accept, ..Tester::default() };
    for path in &options.paths {
        let tested = tester.test(path);
        tester.carry_on_after(tested)?;
    }
    say(&format!("{} passed, {} failed", tester.passed, tester.failed))?;
    match tester {
        Tester { met_unreadable: true, .. } => Err(Failure::Told { code: 2 }),
        Tester { failed: 1.., .. } => Err(Failure::Told { code: 1 }),
        _ => Ok(()),
    }
}

#[derive(Default)]
struct Tester {
    accepts: bool,
    passed: usize,
    failed: usize,
    met_unreadable: bool,
    /// Several of the files that are named may share their routes.
    replayed: Vec<PathBuf>,
}

impl Tester {
    /// One unreadable file does not keep the rest from being tested.
    fn carry_on_after(&mut self, outcome: Result<(), Failure>) -> io::Result<()> {
        match outcome {
            Ok(()) => {}
            Err(Failure::Terminal(error)) => return Err(error),
            Err(failure) => {
                tell(&format!("rea: {failure}"));
                self.met_unreadable = true;
            }
        }
        Ok(())
    }

    fn test(&mut self, path: &Path) -> Result<(), Failure> {
        let story = open_story(path)?;
        self.replay_routes(&story)?;
        let Some(root) = story.root.as_ref().filter(|_| path.is_dir()) else {
            return self.run_blocks(&story, path);
        };
        let mut files = story.files.list();
        files.sort();
        for file in files.into_iter().filter(|it| is_source(it) && !is_translation(it)) {
            let path = root.join(file.as_str());
            let tested = open_story(&path).map_err(Failure::from).and_then(|story| {
                self.replay_routes(&story)?;
                self.run_blocks(&story, &path)
            });
            self.carry_on_after(tested)?;
        }
        Ok(())
    }

    fn replay_routes(&mut self, story: &Story) -> Result<(), Failure> {
        let mut routes = route_files(story).map_err(Failure::Input)?;
        routes.retain(|route| !self.replayed.contains(&route.path));
        if routes.is_empty() {
            return Ok(());
        }
        let book = Book::open(story.clone().whole()?)?;
        for route in routes {
            self.replayed.push(route.path.clone());
            let replayed = self.replay(route, &book);
            self.carry_on_after(replayed)?;
        }
        Ok(())
    }

    fn replay(&mut self, route: RouteFile, book: &Book) -> Result<(), Failure> {
        let name = route.path.display();
        match route.recording.map_err(Failure::Input)?.replay(book, || true) {
            ReplayResult::Same => self.passed += 1,
            ReplayResult::Changed { now, .. } if self.accepts => {
                rea_store::write_route(&now, &route.path).map_err(Failure::Input)?;
                self.passed += 1;
                say(&format!("Accepted the new text of {name}"))?;
            }
            ReplayResult::Changed { differences, .. } => {
                let what = "the text has changed; if that is meant, use --accept";
                self.fail(&format!("{name}: {what}"), &differences)?;
            }
            ReplayResult::Stuck(cause) => self.fail(&format!("{name}: {cause}"), &[])?,
        }
        Ok(())
    }

    /// Runs a Loreline file's `<test>` blocks.
    fn run_blocks(&mut self, story: &Story, path: &Path) -> Result<(), Failure> {
        if !story.language().traits().has_inline_tests {
            return Ok(());
        }
        let tests = inline_tests(&*story.compile()?)
            .map_err(|mistake| Failure::Input(format!("{}:{mistake}", path.display())))?;
        for test in tests {
            let name = format!("{}:{}: run {}", path.display(), test.line, test.number);
            match test.run(story) {
                Ok(text) if text == test.expected => self.passed += 1,
                Ok(text) => {
                    let heading = format!("{name}: the text is not as expected");
                    self.fail(&heading, &differences(&test.expected, &text))?;
                }
                Err(cause) => self.fail(&format!("{name}: {cause}"), &[])?,
            }
        }
        Ok(())
    }

    fn fail(&mut self, heading: &str, differences: &[Difference]) -> io::Result<()> {
        self.failed += 1;
        say(&format!("FAILED {heading}"))?;
        differences.iter().try_for_each(|line| say(&line.to_string()))?;
        say("")
    }
}
