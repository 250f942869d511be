//! Runs the system's speech program, once for each utterance.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::engines::Engine;
use super::{Speech, Utterance};
use crate::app::work;

/// How often the speaking thread looks whether it is still wanted.
const POLL_INTERVAL: std::time::Duration = std::time::Duration::from_millis(10);

/// Uses the first of its programs that works, and is silent if none does.
pub struct SystemSpeech(Vec<(Engine, PathBuf)>);

impl Default for SystemSpeech {
    fn default() -> Self {
        Self(Engine::PROGRAMS.iter().map(|(engine, name)| (*engine, name.into())).collect())
    }
}

impl Speech for SystemSpeech {
    fn say(&self, utterance: &Utterance, is_wanted: &dyn Fn() -> bool) {
        for (engine, program) in &self.0 {
            if !is_wanted() || run(*engine, program, utterance, is_wanted).unwrap_or(false) {
                break;
            }
        }
    }
}

/// Returns whether all of it was said.
fn run(
    engine: Engine,
    program: &Path,
    utterance: &Utterance,
    is_wanted: &dyn Fn() -> bool,
) -> io::Result<bool> {
    let mut command = silent_command(program);
    let input = engine.prepare(&mut command, utterance);
    let mut child = command.stdin(Stdio::piped()).spawn()?;
    if let Some(mut pipe) = child.stdin.take() {
        // A long text fills the pipe, and this thread must stay free to stop the program.
        work::spawn("speech", move || _ = pipe.write_all(input.as_bytes()));
    }
    while is_wanted() {
        if let Some(status) = child.try_wait()? {
            return Ok(status.success());
        }
        std::thread::sleep(POLL_INTERVAL);
    }
    child.kill()?;
    child.wait()?;
    if let Some(argument) = engine.stop_argument() {
        let mut stopper = silent_command(program).arg(argument).stdin(Stdio::null()).spawn()?;
        work::spawn("speech", move || _ = stopper.wait());
    }
    Ok(false)
}

fn silent_command(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    command
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use std::fs;
    use std::time::Duration;

    use icu::locale::langid;
    use tempfile::TempDir;

    use super::*;

    /// A script in place of a speech program. `$0` is its path.
    struct StandIn(TempDir);

    impl StandIn {
        fn new(body: &str) -> Self {
            let stand_in = Self(tempfile::tempdir().unwrap());
            // A child process writes the script. If this one did, a process forked by another test
            // could inherit the open file, and running it would fail as "text file busy".
            let mut writer = Command::new("sh");
            writer.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#]);
            assert!(writer.arg(stand_in.path("engine")).arg(body).status().unwrap().success());
            stand_in
        }

        fn path(&self, name: &str) -> PathBuf {
            self.0.path().join(name)
        }

        /// Speech that tries a missing program first, and then this script.
        fn speech(&self, engine: Engine) -> SystemSpeech {
            SystemSpeech(vec![(engine, self.path("absent")), (engine, self.path("engine"))])
        }

        fn noted(&self, ending: &str) -> String {
            fs::read_to_string(self.path(&format!("engine.{ending}"))).unwrap_or_default()
        }
    }

    fn utterance(text: &str) -> Utterance {
        let text = text.into();
        let language = langid!("sk-SK");
        let pause = Duration::ZERO;
        Utterance { text, language, speaker: Some(1), speed: 3, pitch: 7, volume: 2, pause }
    }

    #[test]
    fn words_go_to_standard_input_only_and_without_markup() {
        let script = r#"[ "$2" = "?" ] && { echo "Ann  en_US # Hi"; echo "Eva Two sk_SK # Ahoj"; exit; }
            echo "$@" $REA_RATE $REA_VOLUME $REA_OPENING > "$0.arguments"; cat > "$0.input""#;
        let cases = [
            (Engine::Espeak, "--stdin -b 1 -v sk+m3 -s 130 -p 74 -a 40", ""),
            (Engine::SpeechDispatcher, "sk-SK --voice-type male2 --rate=-40 --pitch=40", ""),
            (Engine::MacSay, "-v Eva Two -r 130 -f -", "[[pbas +1]] [[volm 0.4]] "),
            (Engine::Sapi, "xml:lang='sk-SK'><prosody pitch='+1st'>", ""),
        ];
        for (engine, arguments, opening) in cases {
            let stand_in = StandIn::new(script);
            let text = "--žaba $(x) [[a]]\n!-!<b>\u{1}9S";
            stand_in.speech(engine).say(&utterance(text), &|| true);
            let given = stand_in.noted("arguments");
            assert!(given.contains(arguments) && !given.contains("žaba"), "{given}");
            assert_eq!(stand_in.noted("input"), format!("{opening}--žaba $(x)   a   ! ! b  9S\n"));
        }
    }

    #[test]
    fn a_program_is_ended_once_unwanted_even_if_it_reads_nothing() {
        let stand_in = StandIn::new(r#"echo $$ > "$0.id"; exec sleep 600"#);
        let is_wanted = || !stand_in.noted("id").ends_with('\n');
        stand_in.speech(Engine::Espeak).say(&utterance(&"word ".repeat(100_000)), &is_wanted);
        let id = stand_in.noted("id");
        let probe = Command::new("sh").args(["-c", "kill -0 $0", id.trim()]).output().unwrap();
        assert!(!id.is_empty() && !probe.status.success());
    }
}
