//! What the usual names of arrays stand for.

const POSITION: &[&str] = &[
    "points",
    "xyz",
    "coord",
    "coords",
    "coordinates",
    "pos",
    "position",
    "positions",
    "vertices",
    "verts",
    "pts",
    "pc",
    "cloud",
    "pointcloud",
    "point_cloud",
];

pub(super) fn is_position(name: &str) -> bool {
    POSITION.contains(&name.to_ascii_lowercase().as_str())
}

/// The names of the columns, where an array of this name and width is positions, normals or colours.
pub(super) fn parts_of(name: &str, width: usize) -> Option<&'static [&'static str]> {
    match (name.to_ascii_lowercase().as_str(), width) {
        (_, 3) if is_position(name) => Some(&["x", "y", "z"]),
        ("normal" | "normals", 3) => Some(&["nx", "ny", "nz"]),
        ("color" | "colors" | "colour" | "colours" | "rgb" | "rgba", 3 | 4) => {
            Some(&["red", "green", "blue", "alpha"][..width])
        }
        _ => None,
    }
}
