//! One reader a format. Each has a `detect` and a `read`, which its row in the table names.

pub(crate) mod fbx;
pub(crate) mod file_series;
pub(crate) mod gltf;
pub(crate) mod gmsh;
pub(crate) mod kitti;
pub(crate) mod las;
pub(crate) mod npy;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod pcd;
pub(crate) mod ply;
pub(crate) mod polyhedron;
pub(crate) mod pvd;
pub(crate) mod scene_file;
pub(crate) mod stl;
pub(crate) mod three_mf;
pub(crate) mod vtk;
pub(crate) mod xyz;
