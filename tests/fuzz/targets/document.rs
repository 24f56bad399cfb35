//! Each input as plain text, HTML, Markdown, PO and SubRip.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shakebake::invariants::document(&String::from_utf8_lossy(bytes)));
