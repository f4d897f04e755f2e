//! Any bytes as a model. The seeds decide which reader they reach.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = facetty::Model::from_bytes("model", bytes);
});
