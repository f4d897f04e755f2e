//! Any bytes as the material library of a sound model, which must still load.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("pyramid.obj");
    std::fs::write(&model, include_bytes!("../../tests/data/pyramid.obj")).unwrap();
    std::fs::write(folder.path().join("pyramid.mtl"), bytes).unwrap();
    facetty::Model::load(model).unwrap();
});
