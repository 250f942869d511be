//! The manual and the samples are built in by folder, and Cargo cannot tell when one gains a file.

fn main() {
    println!("cargo::rerun-if-changed=docs");
    println!("cargo::rerun-if-changed=sample_stories");
}
