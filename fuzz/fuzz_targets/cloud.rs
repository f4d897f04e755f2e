//! Any bytes under the name of each kind of cloud, as KITTI and loose tables are known by no content.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["a.las", "a.pcd", "a.csv", "a.pts", "a.npy", "a.bin"] {
        let _ = facetty::Model::from_bytes(name, bytes);
    }
});
