//! Reading through the real binary: standard input, and refusals under a cap on memory.

use std::io::{self, Write};

use assert_cmd::Command;
use flate2::Compression;
use flate2::write::GzEncoder;

const FACETTY: &str = env!("CARGO_BIN_EXE_facetty");

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}

#[test]
fn standard_input_is_told_by_its_content_even_when_gzipped() {
    let model = gzip(include_bytes!("../data/pyramid-binary.stl")).unwrap();
    let run = Command::new(FACETTY).args(["info", "--json", "-"]).write_stdin(model).assert();
    let info: serde_json::Value =
        serde_json::from_slice(&run.success().get_output().stdout).unwrap();
    assert_eq!((info["format"].as_str(), info["triangles"].as_u64()), (Some("stl"), Some(6)));
}

#[cfg(target_os = "linux")]
#[test]
fn small_files_that_ask_for_gigabytes_are_refused_within_two() {
    let ply = "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\n\
        property float x\nproperty float y\nproperty float z\nend_header\n";
    let instances = r#"{"asset": {}, "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"count": 3000000, "type": "VEC3", "componentType": 5126}],
        "nodes": [{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 0}}}}]}"#;
    let blanks = gzip(&vec![b' '; 1 << 20]).unwrap().repeat(5000);
    for (file, flag) in [
        (ply.into(), "--max-vertices"),
        (instances.into(), "--max-triangles"),
        (blanks, "--max-data"),
    ] {
        let script = r#"ulimit -v 2000000 && exec "$0" info -"#;
        let run = Command::new("sh").args(["-c", script, FACETTY]).write_stdin(file).assert();
        let message = String::from_utf8(run.code(2).get_output().stderr.clone()).unwrap();
        assert!(message.contains(flag) && message.lines().count() == 1, "{message}");
    }
}
