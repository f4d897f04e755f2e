//! The XML inside a 3MF, which the archive's checksums keep from the `model` target.

#![no_main]

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const MEMBERS: [&str; 3] = ["3D/3dmodel.model", "Metadata/model_settings.config", "3D/part.model"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    // A zero byte starts the next member.
    for (name, content) in MEMBERS.into_iter().zip(bytes.split(|&byte| byte == 0)) {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    let _ = facetty::Model::from_bytes("model.3mf", archive.finish().unwrap().get_ref());
});
