//! The engine as a web page drives it: one JSON request in, one reply out. `page/protocol.ts` has
//! the same types for the other side.

mod abi;
mod about;
mod browser;
mod frame;
#[cfg(feature = "group")]
mod group;
#[cfg(feature = "group")]
mod links;
mod player;
mod request;
mod saves;

/// The error completes a sentence to the reader.
type Outcome<T> = Result<T, String>;

fn in_words(error: impl ToString) -> String {
    error.to_string()
}
