//! How each system's speech program is told what to say. Only numbers and a validated language
//! go into its arguments; the words go to its standard input.

use std::process::{Command, Stdio};

use super::script::{ORDINARY, Utterance};

const WORDS_A_MINUTE: [u16; 9] = [90, 110, 130, 150, 175, 205, 240, 280, 330];
/// As a percentage of the engine's ordinary volume.
const LOUDNESS: [u8; 9] = [20, 40, 60, 80, 100, 120, 140, 160, 180];

const ESPEAK_VARIANTS: [&str; 12] =
    ["f2", "m3", "f4", "m7", "f1", "m1", "f3", "m2", "f5", "m4", "m6", "m5"];
/// The regions that eSpeak has a voice for. Given any other, it ignores the variant.
const ESPEAK_ACCENTS: [&str; 5] = ["en-us", "pt-br", "es-419", "fr-be", "fr-ch"];
const DISPATCHER_VOICES: [&str; 5] = ["female1", "male2", "female2", "male3", "female3"];
/// Semitones, which tell speakers apart where there may be just one voice.
const REGISTERS: [i16; 6] = [3, -3, 6, -6, 9, -9];

const SAPI_SCRIPT: &str = "\
    Add-Type -AssemblyName System.Speech; \
    $in = New-Object IO.StreamReader([Console]::OpenStandardInput(), [Text.Encoding]::UTF8); \
    $words = [Security.SecurityElement]::Escape($in.ReadToEnd()); \
    $engine = New-Object Speech.Synthesis.SpeechSynthesizer; \
    $engine.Rate = [int]$env:REA_RATE; \
    $engine.Volume = [int]$env:REA_VOLUME; \
    $engine.SpeakSsml($env:REA_OPENING + $words + '</prosody></speak>')";

#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Espeak,
    SpeechDispatcher,
    MacSay,
    /// Reached through PowerShell.
    Sapi,
}

impl Engine {
    /// The programs to try on this system, best first.
    pub const PROGRAMS: &[(Self, &str)] = if cfg!(windows) {
        &[(Self::Sapi, "powershell.exe")]
    } else if cfg!(target_os = "macos") {
        &[(Self::MacSay, "say")]
    } else {
        &[
            (Self::Espeak, "espeak-ng"),
            (Self::Espeak, "espeak"),
            (Self::SpeechDispatcher, "spd-say"),
        ]
    };

    /// Adds the arguments to `command`, and returns the text for its standard input.
    pub fn prepare(self, command: &mut Command, it: &Utterance) -> String {
        let offset = |level: u8| i16::from(level) - i16::from(ORDINARY);
        let rate = WORDS_A_MINUTE[usize::from(it.speed - 1)].to_string();
        let loudness = LOUDNESS[usize::from(it.volume - 1)];
        let semitones = 2 * offset(it.pitch) + pick(&REGISTERS, it).unwrap_or(0);
        let (words, tag) = (without_markup(&it.text), it.language.to_string());
        match self {
            Self::Espeak => {
                let accent = ESPEAK_ACCENTS.into_iter().find(|own| own.eq_ignore_ascii_case(&tag));
                let mut voice = accent.unwrap_or(it.language.language.as_str()).to_owned();
                voice.extend(pick(&ESPEAK_VARIANTS, it).map(|variant| format!("+{variant}")));
                command.args(["--stdin", "-b", "1", "-v", &voice, "-s", &rate]);
                command.args(["-p", &(50 + 12 * offset(it.pitch)).to_string()]);
                command.args(["-a", &loudness.to_string()]);
            }
            Self::SpeechDispatcher => {
                let levels = [("rate", it.speed), ("pitch", it.pitch), ("volume", it.volume)];
                command.args(["--pipe-mode", "--wait", "--language", &tag]);
                command.args(["--voice-type", pick(&DISPATCHER_VOICES, it).unwrap_or("male1")]);
                command.args(levels.map(|(name, it)| format!("--{name}={}", 20 * offset(it))));
            }
            Self::MacSay => {
                let voice = mac_voice(command, it.language.language.as_str());
                command.args(voice.iter().flat_map(|voice| ["-v", voice]));
                command.args(["-r", &rate, "-f", "-"]);
                let volume = f32::from(loudness.min(100)) / 100.0;
                return format!("[[pbas {semitones:+}]] [[volm {volume}]] {words}\n");
            }
            Self::Sapi => {
                let opening = format!(
                    "<speak version='1.0' xmlns='http://www.w3.org/2001/10/synthesis' \
                     xml:lang='{tag}'><prosody pitch='{semitones:+}st'>"
                );
                command.args(["-NoProfile", "-NonInteractive", "-Command", SAPI_SCRIPT]);
                command.env("REA_RATE", (2 * offset(it.speed)).to_string());
                command.env("REA_VOLUME", loudness.min(100).to_string());
                command.env("REA_OPENING", opening);
            }
        }
        words + "\n"
    }

    /// The argument that stops the speech, where ending the program does not.
    pub fn stop_argument(self) -> Option<&'static str> {
        matches!(self, Self::SpeechDispatcher).then_some("--stop")
    }
}

fn pick<T: Copy>(voices: &[T], utterance: &Utterance) -> Option<T> {
    utterance.speaker.map(|place| voices[place % voices.len()])
}

/// Makes `text` one line, and removes what an engine would take as a command: control characters
/// and `[[…]]` (eSpeak and `say`), `!-!` (Speech Dispatcher) and tags (its back ends).
fn without_markup(text: &str) -> String {
    let is_markup = |c: char| c.is_control() || matches!(c, '[' | ']' | '<' | '>');
    text.replace(is_markup, " ").replace("!-", "! ")
}

/// A `say` voice for `language`. English keeps the system's voice, as many of its voices are jokes.
fn mac_voice(say: &Command, language: &str) -> Option<String> {
    if language == "en" {
        return None;
    }
    let list = Command::new(say.get_program()).args(["-v", "?"]).stdin(Stdio::null()).output();
    String::from_utf8_lossy(&list.ok()?.stdout).lines().find_map(|line| {
        let (name, locale) = line.split('#').next()?.trim_end().rsplit_once(' ')?;
        (locale.split(['_', '-']).next() == Some(language)).then(|| name.trim().to_owned())
    })
}
