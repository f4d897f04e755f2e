//! One reader a format. Each has a `detect` and a `read`, which its row in the table names.

pub(crate) mod gltf;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod ply;
pub(crate) mod polyhedron;
pub(crate) mod scene_file;
pub(crate) mod stl;
pub(crate) mod three_mf;
