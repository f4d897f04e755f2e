//! Edges, lines and points.

use super::*;

#[test]
fn wire_draws_a_squares_four_sides_and_no_diagonal() {
    let picture = from_front(pane(0.0, 0.95), one_sample(Shading::Wire));
    for (index, pixel) in picture.pixels.iter().enumerate() {
        let ring =
            [index % SIDE, index / SIDE].map(|at| (2 * at + 1).abs_diff(SIDE)).into_iter().max();
        assert_eq!(pixel.a == 255, ring == Some(19), "at {index}");
    }
}

#[test]
fn hidden_line_leaves_out_the_edges_that_wire_shows_through_a_face() {
    let mut scene = pane(0.5, 1.45);
    scene.append(&pane(0.0, 0.45));
    let inked = |shading| {
        from_front(scene.clone(), one_sample(shading))
            .pixels
            .iter()
            .filter(|pixel| pixel.a > 0)
            .count()
    };
    assert_eq!([Shading::HiddenLine, Shading::Wire].map(inked), [4 * 29, 4 * 29 + 4 * 9]);
}

#[test]
fn a_black_point_shows_on_a_dark_background() {
    let mut cloud = Scene::default().with_points([dvec3(0.0, 0.05, 0.05), DVec3::Y]);
    cloud.attributes.set(COLOR, Domain::Vertex, vec![Rgba::opaque(0, 0, 0); 2]);
    assert!((45..90).contains(&at(&from_front(cloud, one_sample(Shading::Auto)), 20, 19).g));
}

#[test]
fn edges_over_shading_darken_a_diagonal_only_when_all_are_asked_for() {
    let [a, b, c, d] =
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[y, z]| dvec3(0.0, y, z) * 0.95);
    let levels = |edges| {
        let picture = from_front(
            Scene::of_polygons([[a, b, c], [a, c, d]]),
            Settings { edges, ..one_sample(Shading::Flat) },
        );
        [at(&picture, 10, 20), at(&picture, 20, 19), at(&picture, 15, 15)].map(|pixel| pixel.g < 40)
    };
    let expected = [[false; 3], [true, false, false], [true, true, false]];
    assert_eq!([Edges::None, Edges::Sharp, Edges::All].map(levels), expected);
}

#[test]
fn a_line_blends_the_colours_of_its_ends() {
    let mut scene = Scene::default().with_line([dvec3(0.0, -1.5, 0.05), dvec3(0.0, 1.5, 0.05)]);
    scene.attributes.set(
        COLOR,
        Domain::Vertex,
        vec![Rgba::opaque(255, 0, 0), Rgba::opaque(0, 0, 255)],
    );
    let picture = from_front(scene, one_sample(Shading::Auto));
    let [left, middle, right] = [5, 20, 34].map(|x| at(&picture, x, 19));
    assert!(left.r > 4 * (left.b / 2) && right.b > 4 * (right.r / 2), "{left:?} {right:?}");
    assert!(middle.r.abs_diff(middle.b) < 10 && middle.r > 150, "{middle:?}");
}

#[test]
fn glass_tints_a_line_behind_it_and_not_one_in_front() {
    let across = |x, z| [dvec3(x, -1.5, z), dvec3(x, 1.5, z)];
    let glass = unlit(pane(0.0, 1.0), Material::plain(Vec4::new(1.0, 0.0, 0.0, 0.5)));
    let scene = glass.with_line(across(-0.5, 0.55)).with_line(across(0.5, -0.45));
    let picture = from_front(scene, one_sample(Shading::Flat));
    let [beside, behind] = [7, 20].map(|x| at(&picture, x, 14).to_linear());
    assert!(behind.abs_diff_eq(beside.lerp(Vec4::new(1.0, 0.0, 0.0, 1.0), 0.5), 0.01));
    assert_eq!(at(&picture, 7, 24), at(&picture, 20, 24));
}

#[test]
fn depth_shading_gives_a_point_the_grey_of_a_face_at_its_depth() {
    let mut scene = pane(1.0, 0.3);
    scene.append(&pane(0.0, 0.6));
    scene.append(&pane(-1.0, 0.9));
    let picture =
        from_front(scene.with_points([dvec3(0.0, 1.55, 0.05)]), one_sample(Shading::Depth));
    let (point, face) = (at(&picture, 35, 19), at(&picture, 24, 19));
    assert!(point.a == 255 && point.r.abs_diff(face.r) <= 1 && face.r.abs_diff(140) <= 1);
}

#[test]
fn a_point_has_the_size_that_is_asked_for() {
    let cloud = Scene::default().with_points([DVec3::ZERO, DVec3::Y * 9.0]);
    let picture =
        from_front(cloud, Settings { point_size: Some(12.0), ..one_sample(Shading::Auto) });
    let area = picture.pixels.iter().filter(|pixel| pixel.a > 0).count() as f64;
    assert!((area / (std::f64::consts::PI * 36.0) - 1.0).abs() < 0.05, "{area}");
}
