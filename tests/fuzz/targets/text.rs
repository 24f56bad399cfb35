//! Decoding, the tokenizer and the assembly of words.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shakebake::invariants::encoding(bytes);
    shakebake::invariants::text(&String::from_utf8_lossy(bytes));
});
