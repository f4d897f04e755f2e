//! The table of formats. `--format`, detection, folder listings and the loader all follow from it.

use super::diagnostics::diagnostic;
use super::format::Format;
use super::readers::{gltf, obj, off, ply, polyhedron, scene_file, stl, three_mf};
use crate::camera::Axis;

/// Where two formats have equal evidence and the extension is neither's, the earlier row wins.
pub(crate) static FORMATS: &[Format] = &[
    Format {
        name: "obj",
        title: "OBJ",
        extensions: &["obj"],
        up: Some(Axis::Y),
        lone_vertices_are_points: true,
        detect: obj::detect,
        read: obj::read,
        ..DEFAULTS
    },
    Format {
        name: "stl",
        title: "STL",
        extensions: &["stl"],
        up: Some(Axis::Z),
        matches_size: stl::matches_size,
        detect: stl::detect,
        confirm: stl::confirm,
        read: stl::read,
        ..DEFAULTS
    },
    Format {
        name: "ply",
        title: "PLY",
        extensions: &["ply"],
        up: Some(Axis::Y),
        lone_vertices_are_points: true,
        detect: ply::detect,
        read: ply::read,
        ..DEFAULTS
    },
    Format {
        name: "off",
        title: "OFF",
        extensions: off::EXTENSIONS,
        up: Some(Axis::Y),
        lone_vertices_are_points: true,
        detection_is_loose: true,
        detect: off::detect,
        read: |input, context| off::read(&input.rest()?, context),
        ..DEFAULTS
    },
    Format {
        name: "gltf",
        aliases: &["glb"],
        title: "glTF",
        extensions: &["gltf", "glb"],
        up: Some(Axis::Y),
        detect: gltf::detect,
        confirm: gltf::confirm,
        read: |input, context| gltf::read(&input.rest()?, context),
        ..DEFAULTS
    },
    Format {
        name: "3mf",
        title: "3MF",
        extensions: &["3mf"],
        up: Some(Axis::Z),
        detection_is_loose: true,
        detect: three_mf::detect,
        read: |input, context| three_mf::read(&input.rest()?, context),
        ..DEFAULTS
    },
    Format {
        name: "polyhedron",
        title: "polyhedron",
        extensions: &["polyhedron"],
        shared_extensions: &["txt"],
        up: Some(Axis::Z),
        lone_vertices_are_points: true,
        detection_is_loose: true,
        detect: polyhedron::detect,
        confirm: polyhedron::confirm,
        read: |input, _| polyhedron::read(&input.rest()?),
        ..DEFAULTS
    },
    Format {
        name: "scene",
        title: "scene",
        extensions: &["scene"],
        shared_extensions: &["toml"],
        detection_is_loose: true,
        detect: scene_file::detect,
        confirm: scene_file::confirm,
        read: |input, context| scene_file::read(&input.rest()?, context),
        ..DEFAULTS
    },
];

/// The fields that a row does not state.
pub(super) const DEFAULTS: Format = Format {
    name: "",
    aliases: &[],
    title: "",
    extensions: &[],
    shared_extensions: &[],
    up: None,
    lone_vertices_are_points: false,
    detection_is_loose: false,
    matches_size: |_, _| false,
    detect: |_| None,
    confirm: |_| true,
    read: |_, _| Err(diagnostic("this format has no reader")),
};

#[cfg(test)]
pub(super) fn named(name: &str) -> Option<Format> {
    FORMATS.iter().copied().find(|format| format.name == name)
}
