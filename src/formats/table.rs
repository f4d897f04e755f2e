//! The table of formats. `--format`, detection, folder listings and the loader all follow from it.

use super::diagnostics::diagnostic;
use super::format::Format;
use super::readers::{
    fbx, file_series, gltf, gmsh, kitti, las, npy, obj, off, pcd, ply, polyhedron, pvd, scene_file,
    stl, three_mf, vtk, xyz,
};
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
        name: "fbx",
        title: "FBX",
        extensions: &["fbx"],
        up: None,
        detect: fbx::detect,
        read: |input, context| fbx::read(&input.rest()?, context),
        ..DEFAULTS
    },
    // This row is before VTK's, which has the same root element.
    Format {
        name: "pvd",
        title: "PVD",
        extensions: &["pvd"],
        detect: pvd::detect,
        list: Some(pvd::list),
        ..DEFAULTS
    },
    Format {
        name: "series",
        title: "series",
        extensions: &["series"],
        detect: file_series::detect,
        list: Some(file_series::list),
        ..DEFAULTS
    },
    Format {
        name: "vtk",
        aliases: &["vtu", "vtp"],
        title: "VTK",
        extensions: vtk::EXTENSIONS,
        detect: vtk::detect,
        read: vtk::read,
        ..DEFAULTS
    },
    Format {
        name: "gmsh",
        aliases: &["msh"],
        title: "Gmsh",
        shared_extensions: &["msh"],
        detect: gmsh::detect,
        read: gmsh::read,
        ..DEFAULTS
    },
    Format {
        name: "las",
        aliases: &["laz"],
        title: "LAS",
        extensions: &["las", "laz"],
        detect: las::detect,
        read: las::read,
        ..CLOUD
    },
    Format {
        name: "pcd",
        title: "PCD",
        extensions: &["pcd"],
        detect: pcd::detect,
        read: pcd::read,
        ..CLOUD
    },
    // This row is before 3MF's, which claims every ZIP archive.
    Format {
        name: "npy",
        aliases: &["npz"],
        title: "NumPy",
        extensions: &["npy", "npz"],
        detect: npy::detect,
        read: npy::read,
        ..CLOUD
    },
    Format {
        name: "kitti",
        title: "KITTI",
        shared_extensions: &["bin"],
        detect: kitti::detect,
        read: kitti::read,
        ..CLOUD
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
        name: "xyz",
        aliases: &["pts", "csv"],
        title: "XYZ",
        extensions: xyz::EXTENSIONS,
        shared_extensions: xyz::SHARED_EXTENSIONS,
        detection_is_loose: true,
        detect: xyz::detect,
        confirm: xyz::confirm,
        read: xyz::read,
        ..CLOUD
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

/// What the formats that hold only points have in common.
const CLOUD: Format = Format {
    up: Some(Axis::Z),
    lone_vertices_are_points: true,
    has_default_field: true,
    ..DEFAULTS
};

/// The fields that a row does not state.
pub(super) const DEFAULTS: Format = Format {
    name: "",
    aliases: &[],
    title: "",
    extensions: &[],
    shared_extensions: &[],
    up: None,
    lone_vertices_are_points: false,
    has_default_field: false,
    detection_is_loose: false,
    matches_size: |_, _| false,
    detect: |_| None,
    confirm: |_| true,
    read: |_, _| Err(diagnostic("this format has no reader")),
    list: None,
};

#[cfg(test)]
pub(super) fn named(name: &str) -> Option<Format> {
    FORMATS.iter().copied().find(|format| format.name == name)
}
