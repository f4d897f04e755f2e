//! Any bytes as a VTK or Gmsh file, whole and after each header, so that damage reaches the cells.

#![no_main]

const STARTS: [&str; 7] = [
    "",
    "# vtk DataFile Version 5.1\n\nASCII\nDATASET ",
    "# vtk DataFile Version 4.2\n\nBINARY\nDATASET ",
    "<VTKFile ",
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n",
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n",
    "$MeshFormat\n4.1 1 8\n\x01\0\0\0\n$EndMeshFormat\n",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for start in STARTS {
        let _ = facetty::Model::from_bytes("a.vtu", &[start.as_bytes(), bytes].concat());
    }
});
