#![no_main]

#[path = "../../tests/checker/mod.rs"]
mod checker;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checker::check(bytes);
});
