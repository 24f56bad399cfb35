//! The notations of grammars, words and entries, and translation with whatever loads.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shakebake::invariants::data(&String::from_utf8_lossy(bytes)));
