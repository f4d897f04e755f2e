//! Any bytes as two arrays of an archive, whose checksums would otherwise stop all damage.

#![no_main]

use std::io::{Cursor, Write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["points.npy", "label.npy"] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    let _ = facetty::Model::from_bytes("a.npz", &archive.finish().unwrap().into_inner());
});
