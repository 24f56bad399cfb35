//! The notations of bags and of bare rules.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shakebake::invariants::bag(&String::from_utf8_lossy(bytes)));
