//! One reader a format, from bytes to a scene.

pub(crate) mod scene_file;
