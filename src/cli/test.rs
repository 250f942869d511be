use std::path::PathBuf;

use super::Failure;
use crate::analysis::inline_tests;
use crate::store::Story;

pub fn run(paths: &[PathBuf]) -> Result<(), Failure> {
    let (mut passed, mut failed) = (0, 0);
    for path in paths {
        let story = Story::open(path)?;
        for test in inline_tests(&*story.compile()?).map_err(Failure::Input)? {
            match test.run(&story) {
                Ok(text) if text == test.expected => passed += 1,
                other => {
                    failed += 1;
                    println!("FAIL {} {} {}", path.display(), test.line, test.number);
                    match other {
                        Ok(text) => {
                            let n = text
                                .lines()
                                .zip(test.expected.lines())
                                .take_while(|(a, b)| a == b)
                                .count();
                            println!(
                                "  got  {:?}\n  want {:?}",
                                text.lines().skip(n).take(3).collect::<Vec<_>>(),
                                test.expected.lines().skip(n).take(3).collect::<Vec<_>>()
                            )
                        }
                        Err(e) => println!("  {e}"),
                    }
                }
            }
        }
    }
    println!("{passed} passed, {failed} failed");
    Ok(())
}
