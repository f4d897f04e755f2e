//! Each attribute here is a function of where its element is, so it can be checked after any edit.

use glam::{DAffine3, DVec3, Vec2, Vec3, dvec3};

use super::attributes::{Array, COLOR, Domain, Key, NORMAL, TransformRule, UV};
use super::cells::Cells;
use super::contents::Scene;

use crate::color::Rgba;

const FIELD: Key<f64> = Key::new("field", TransformRule::Invariant);

#[test]
fn the_most_specific_value_wins_and_zero_is_a_value() {
    let mut cube = Scene::cube();
    assert!(cube.attribute(FIELD).is_empty());
    cube.cells = Cells { count: 2, by_face: vec![0, 0, 1].into(), ..Cells::default() };
    cube.attributes.set(FIELD, Domain::Vertex, vec![4.0; 7]);
    cube.attributes.set(FIELD, Domain::Cell, Array::from_iter([None, Some(3.0)]));
    cube.attributes.set(FIELD, Domain::Face, vec![2.0]);
    cube.attributes.set(FIELD, Domain::Corner, Array::from_iter([None, Some(0.0)]));
    cube.attributes.set(FIELD, Domain::Line, Array::from_iter([None, Some(5.0)]));
    let field = cube.attribute(FIELD);
    let at = |corner: usize| field.at_corner(corner / 4, corner, cube.faces.corners()[corner]);
    assert_eq!([1, 0, 8, 4, 12].map(at), [0.0, 2.0, 3.0, 4.0, 4.0].map(Some));
    assert_eq!([field.at_line(0, 0), field.at_line(1, 0)], [Some(4.0), Some(5.0)]);
    assert_eq!(field.at_vertex(7), None);

    cube.attributes.set(COLOR, Domain::Vertex, vec![Rgba::CLEAR]);
    cube.attributes.set(UV, Domain::Vertex, vec![Vec2::ZERO, Vec2::NAN]);
    cube.attributes.set(NORMAL, Domain::Vertex, vec![Vec3::ZERO]);
    cube.attributes.remove_invalid_values();
    assert_eq!(cube.attribute(COLOR).at_vertex(0), Some(Rgba::CLEAR));
    assert_eq!([0, 1].map(|v| cube.attribute(UV).at_vertex(v)), [Some(Vec2::ZERO), None]);
    assert_eq!(cube.attribute(NORMAL).at_vertex(0), None);
}

#[test]
fn values_follow_their_elements_through_mirroring_joining_and_dropping() {
    // A mirror in x leaves y and z as they are.
    let of_corner = |p: DVec3| (p.y > -0.3).then_some([p.y, p.z]);
    let of_face =
        |scene: &Scene, face| scene.face_positions(face).map(|p| p.z).fold(-9.0, f64::max);
    let mut ball = Scene::sphere(2);
    let mut corners = Array::with_components(2, Vec::new()).unwrap();
    for (corner, &vertex) in ball.faces.corners().iter().enumerate() {
        if let Some(values) = of_corner(ball.positions.get(vertex)) {
            corners.extend_at(corner, values);
        }
    }
    ball.attributes.set(FIELD, Domain::Corner, corners);
    let heights = Vec::from_iter((0..128).map(|face| of_face(&ball, face)));
    let height = Key::new("height", TransformRule::Invariant);
    ball.attributes.set(height, Domain::Face, heights.clone());
    ball.cells = Cells { count: 128, by_face: (0..128).rev().collect(), ..Cells::default() };
    ball.attributes.set(FIELD, Domain::Cell, Vec::from_iter(heights.into_iter().rev()));
    ball.lines = (0..9).map(|vertex| [vertex, vertex + 1]).collect();
    ball.attributes.set(
        FIELD,
        Domain::Line,
        Vec::from_iter(ball.positions.iter().take(9).map(|p| p.z)),
    );

    let mut scene = Scene::cube();
    scene.append(&ball);
    ball.transform(DAffine3::from_scale(dvec3(-1.0, 1.0, 1.0)));
    scene.append(&ball);
    scene.retain_faces(&Vec::from_iter((0..262).map(|face| face % 7 != 6)));
    scene.retain_lines(&Vec::from_iter((0..18).map(|line| line % 2 == 1)));

    assert_eq!((scene.faces.len(), scene.lines.len()), (225, 9));
    let on = |key, domain| scene.attributes.get(key, domain).unwrap();
    for face in 0..scene.faces.len() {
        let is_ball = face >= 6;
        let expected = is_ball.then(|| of_face(&scene, face));
        assert_eq!(on(height, Domain::Face).get(face), expected);
        let cell = scene.cells.of_face(face);
        assert_eq!(cell.and_then(|cell| on(FIELD, Domain::Cell).get(cell)), expected);
        for (corner, position) in scene.faces.corner_range(face).zip(scene.face_positions(face)) {
            let expected = if is_ball { of_corner(position) } else { None };
            let found = on(FIELD, Domain::Corner).get_components(corner);
            assert_eq!(found, expected.as_ref().map(|values| &values[..]));
        }
    }
    for (line, &[start, _]) in scene.lines.iter().enumerate() {
        assert_eq!(scene.attribute(FIELD).at_line(line, start), Some(scene.positions.get(start).z));
    }
}
