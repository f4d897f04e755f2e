//! `facetty bench` and its JSON. No test depends on how long anything takes.

use super::folder::Folder;
use super::json::{count, number};

#[test]
fn the_figures_have_every_key() {
    let folder = Folder::new();
    let figures = folder.json("bench cube.obj --size 16x16 --frames 3");
    assert_eq!(count(&figures["triangles"]), 12);
    let [load, median, slow] =
        ["load_ms", "frame_ms", "frame_ms_p99"].map(|key| number(&figures[key]));
    assert!(load >= 0.0 && median >= 0.0 && slow >= median);
    assert!(!folder.out("bench cube.obj --size 8x8").is_empty());
}
