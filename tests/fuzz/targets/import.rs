//! Glossaries and dictionaries in every format.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| assert!(shakebake::invariants::import(bytes).is_ok()));
