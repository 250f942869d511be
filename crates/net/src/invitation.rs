//! What a reader needs in order to reach a host.

use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub const USUAL_PORT: u16 = 7733;

/// Only characters that cannot be mistaken for each other when read from across a room.
#[cfg(feature = "sockets")]
const LETTERS: &[u8; 25] = b"ACDEFHJKLMNPRTUVWXY34679Q";
const LENGTH: usize = 6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Code(String);

#[derive(Clone, Debug, PartialEq)]
pub struct Invitation {
    /// A host's name or number, with or without a port, or the address of its web page.
    pub address: String,
    pub code: Code,
}

impl Code {
    #[cfg(feature = "sockets")]
    pub fn random() -> std::io::Result<Self> {
        let mut number = u64::from_le_bytes(crate::sockets::random_bytes()?);
        let mut letter = || {
            let index = number % LETTERS.len() as u64;
            number /= LETTERS.len() as u64;
            char::from(LETTERS[index as usize])
        };
        Ok(Self((0..LENGTH).map(|_| letter()).collect()))
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// Case, spaces and dashes do not count.
impl FromStr for Code {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let code: String = typed.chars().filter(|c| !c.is_whitespace() && *c != '-').collect();
        let fits = code.len() == LENGTH && code.chars().all(|c| c.is_ascii_alphanumeric());
        fits.then(|| Self(code.to_ascii_uppercase()))
            .ok_or("an invitation code has six letters and digits, such as K7M-Q4X")
    }
}

impl TryFrom<String> for Code {
    type Error = &'static str;

    fn try_from(typed: String) -> Result<Self, Self::Error> {
        typed.parse()
    }
}

impl From<Code> for String {
    fn from(code: Code) -> Self {
        code.to_string()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (front, back) = self.0.split_at(LENGTH / 2);
        write!(f, "{front}-{back}")
    }
}

impl Invitation {
    /// What a browser opens. The code is in the fragment, which a browser never sends.
    pub fn url(address: SocketAddr, code: &Code) -> String {
        format!("http://{address}/#{code}")
    }

    /// Whether the address is that of the host's web page, and so is reached by a WebSocket.
    pub fn is_for_browsers(&self) -> bool {
        self.address.trim().starts_with("http://")
    }

    pub fn address_with_port(&self) -> String {
        let address = self.address.trim().trim_start_matches("http://");
        match address.split(['/', '#']).next().unwrap_or_default() {
            address if address.parse::<SocketAddr>().is_ok() => address.into(),
            address => match address.trim_matches(['[', ']']).parse::<IpAddr>() {
                Ok(number) => SocketAddr::new(number, USUAL_PORT).to_string(),
                Err(_) if address.contains(':') => address.into(),
                Err(_) => format!("{address}:{USUAL_PORT}"),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_read_as_people_type_it() {
        let code = Code::random().unwrap();
        assert_eq!(format!(" {code} ").to_lowercase().replace('-', " ").parse(), Ok(code));
        assert!("K7M".parse::<Code>().is_err() && "ééé".parse::<Code>().is_err());
    }

    #[test]
    fn an_address_without_a_port_gets_the_usual_one() {
        for (typed, full) in [
            (" 127.0.0.1", "127.0.0.1:7733"),
            ("127.0.0.1:9", "127.0.0.1:9"),
            ("::1", "[::1]:7733"),
            ("localhost", "localhost:7733"),
            ("localhost:9", "localhost:9"),
            ("http://127.0.0.1:9/#AAA-AAA", "127.0.0.1:9"),
        ] {
            let invitation = Invitation { address: typed.into(), code: "AAAAAA".parse().unwrap() };
            assert_eq!(invitation.address_with_port(), full);
        }
    }
}
