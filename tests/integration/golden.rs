//! Pictures of our own scenes in each mode, against those kept in tests/golden.
//!
//! `FACETTY_RENEW_GOLDEN=1 cargo test golden` renews them. Look before you commit.

use std::path::Path;

use assert_cmd::Command;

const CASES: &[(&str, &str)] = &[
    ("auto", "gallery:house"),
    ("auto-light", "gallery:seashell --background white"),
    ("smooth", "gallery:convex --shading smooth"),
    ("flat", "gallery:pierced --shading flat"),
    ("sides", "gallery:moebius --shading sides"),
    ("normals", "gallery:torus --shading normals"),
    ("depth", "gallery:planks --shading depth"),
    ("wire", "gallery:house --shading wire"),
    ("hidden-line", "gallery:house --shading hidden-line --ortho"),
    ("edges", "gallery:torus --shading edges --section y"),
    ("sharp-edges", "gallery:house --edges sharp"),
    ("id", "gallery:house --shading id"),
    ("curves", "gallery:graph"),
    ("section", "gallery:torus --section y"),
    ("grid", "gallery:convex --grid --background transparent"),
    ("fill", "gallery:pentagram"),
    ("materials", "tests/golden/materials.obj"),
    ("points", "tests/golden/points.obj"),
];

/// Sines and powers differ in their last bit between systems, which may move a sample or a level.
const LEVELS_ALLOWED: u8 = 2;
const PIXELS_ALLOWED: usize = 8;

#[test]
fn every_mode_draws_its_golden_image() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let renew = std::env::var_os("FACETTY_RENEW_GOLDEN").is_some();
    for &(name, arguments) in CASES {
        let golden = root.join(format!("tests/golden/{name}.png"));
        let fresh = if renew { golden.clone() } else { folder.path().join("fresh.png") };
        let mut render = Command::new(env!("CARGO_BIN_EXE_facetty"));
        render.current_dir(root).args(["render", "--size", "128x96", "-o"]).arg(&fresh);
        render.args(arguments.split(' ')).assert().success();
        let [golden, fresh] = [golden, fresh].map(|path| image::open(path).unwrap().into_rgba8());
        let allowed = if name == "id" { 0 } else { LEVELS_ALLOWED };
        let differs = |(a, b): &(&image::Rgba<u8>, &image::Rgba<u8>)| {
            a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > allowed)
        };
        let changed = golden.pixels().zip(fresh.pixels()).filter(differs).count();
        assert!(
            golden.dimensions() == fresh.dimensions() && changed <= PIXELS_ALLOWED,
            "{name}: {changed} pixels changed"
        );
    }
}
