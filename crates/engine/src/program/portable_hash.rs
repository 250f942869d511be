//! Saves hold hashes of instructions, and move between a desktop and a browser.

use std::hash::Hasher;

use xxhash_rust::xxh3::Xxh3Default;

/// Hashes lengths and enum tags as 64 bits whatever the width of a pointer.
#[derive(Default)]
pub struct PortableHasher(Xxh3Default);

impl Hasher for PortableHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    fn write_isize(&mut self, number: isize) {
        self.write_i64(number as i64);
    }

    fn finish(&self) -> u64 {
        self.0.digest()
    }
}
