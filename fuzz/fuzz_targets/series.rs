//! Any bytes are read as each kind of list of steps, beside a model that the list may name.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), include_bytes!("../../tests/data/pyramid-text.ply"))
        .unwrap();
    for name in ["run.pvd", "run.series"] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let _ = facetty::Model::load(folder.path().join(name));
    }
});
