use super::*;
use crate::geometry::polygon;

#[test]
fn the_house_has_its_known_centroid() {
    let house = load(include_str!("../../../scenes/house.txt"));
    assert_eq!((house.format, house.positions.len(), house.faces.len()), ("polyhedron", 20, 15));
    let centroid = polygon::centroid(&Vec::from_iter(house.positions.iter()));
    assert!(centroid.abs_diff_eq([-4.625, -0.375, 3.525].into(), 1e-12));
}

#[test]
fn any_white_space_separates_even_where_it_looks_like_off() {
    for text in ["3 1 0 0 0 1 0 0 0 1 0 3 1 2 3", "3 1 0\n0\n0\t1 0 0 0 1 0\n\n3\n1 2\n3\n"] {
        let scene = load(text);
        assert_eq!((scene.format, scene.faces.vertices(0)), ("polyhedron", &[0, 1, 2][..]));
    }
}

#[test]
fn each_error_is_named_with_its_line() {
    let vertices = "3\n1\n0 0 0\n1 0 0\n0 1 0\n";
    for (faces, message) in [
        ("3 1 2 4", "model:6: face 1 uses vertex 4, but the vertices are 1 to 3"),
        ("3 0 1 2", "model:6: face 1 uses vertex 0, but the vertices are 1 to 3"),
        ("2 1 2", "model:6: face 1 has 2 vertices, and needs at least 3"),
        ("3 1 2\n", "model:6: expected one of the 3 vertices of face 1, found the end of the file"),
        (
            "3 1 2 3\n3",
            "model:7: expected the end of the file after 3 vertices and 1 faces, found `3`",
        ),
    ] {
        assert_eq!(error(format!("{vertices}{faces}")), message);
    }
}
