//! Passes bytes to and from the page. The page writes into a buffer that `reserve` has made, and
//! reads the reply in place, so no pointer is ever followed here.

#![allow(unsafe_code, reason = "imports and exports count as unsafe")]

use std::cell::RefCell;

use rea_engine::story::Bundle;

use crate::browser::Browser;
use crate::player::Shelf;
use crate::request;

/// Smaller and quicker than the standard library's.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// The page reads a question at `start`, and writes its answer into a reserved buffer.
    safe fn ask(start: *const u8, length: usize);
    /// In milliseconds, by a clock that never goes back.
    pub safe fn now() -> f64;
}

thread_local! {
    static INPUT: RefCell<Vec<u8>> = RefCell::default();
    static REPLY: RefCell<Vec<u8>> = RefCell::default();
    static SHELF: RefCell<Option<Shelf>> = RefCell::default();
}

pub fn ask_page(question: &[u8]) -> Vec<u8> {
    ask(question.as_ptr(), question.len());
    INPUT.take()
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    INPUT.set(vec![0; length]);
    INPUT.with_borrow_mut(Vec::as_mut_ptr)
}

/// Takes the reserved buffer as the story's files. Returns whether they are whole.
#[unsafe(no_mangle)]
extern "C" fn load() -> bool {
    rea_engine::locale::supply(&Browser);
    SHELF.set(Bundle::from_bytes(&INPUT.take()).map(Shelf::new));
    SHELF.with_borrow(Option::is_some)
}

/// Takes the reserved buffer as a request. Returns the length of the reply.
#[unsafe(no_mangle)]
extern "C" fn call() -> usize {
    let input = INPUT.take();
    let reply = SHELF.with_borrow_mut(|shelf| Some(request::answer(shelf.as_mut()?, &input)));
    REPLY.set(reply.unwrap_or_default());
    REPLY.with_borrow(Vec::len)
}

/// Takes the reserved buffer as the input of a step on the connection `id`. Returns the length of
/// the reply. See `links`.
#[cfg(feature = "group")]
#[unsafe(no_mangle)]
extern "C" fn link(step: u32, id: u32) -> usize {
    thread_local!(static LINKS: RefCell<crate::links::Links> = RefCell::default());
    let input = INPUT.take();
    REPLY.set(SHELF.with_borrow_mut(|shelf| {
        LINKS.with_borrow_mut(|links| links.answer(step, id, &input, shelf.as_mut()))
    }));
    REPLY.with_borrow(Vec::len)
}

#[unsafe(no_mangle)]
extern "C" fn reply() -> *const u8 {
    REPLY.with_borrow(|reply| reply.as_ptr())
}
