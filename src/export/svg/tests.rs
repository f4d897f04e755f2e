use glam::{DVec2, DVec3, dvec3};
use proptest::prelude::*;
use resvg::usvg::roxmltree;
use resvg::{tiny_skia, usvg};

use super::*;
use crate::geometry::polygon::cyclic_pairs;
use crate::scene::{Scene, Style};
use crate::shading::mode::{Needs, Shading};
use crate::visibility::budget::ComparisonLimit;
use crate::visibility::strokes::Edges;
use crate::visibility::tests::oracle::Oracle;
use crate::visibility::tests::scenes::{self, square};
use crate::visibility::tests::{Case, Setting};

const STROKE_COLOR: Rgba = Rgba::opaque(1, 2, 3);

fn color_of_face(face: Option<usize>) -> Rgba {
    face.map_or(Rgba::CLEAR, |face| Rgba::opaque(face as u8, 200, 0))
}

fn drawn(case: &Case, shading: Shading) -> String {
    let face_color = &|triangle, _| color_of_face(case.mesh.face_of(triangle));
    let stroke_color = &|_| STROKE_COLOR;
    let (fills_faces, Needs { edges, shows_hidden, .. }) =
        (!shading.is_line_art(), shading.needs());
    encode(
        case.job(),
        &Drawing { fills_faces, edges, shows_hidden, background: None, face_color, stroke_color },
    )
    .unwrap()
}

fn rasterised(svg: &str, zoom: u32) -> Vec<Rgba> {
    let tree =
        usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let size = tree.size().to_int_size();
    let mut pixmap = tiny_skia::Pixmap::new(size.width() * zoom, size.height() * zoom).unwrap();
    let scale = tiny_skia::Transform::from_scale(zoom as f32, zoom as f32);
    resvg::render(&tree, scale, &mut pixmap.as_mut());
    pixmap.data().as_chunks().0.iter().map(|&[r, g, b, a]| Rgba::new(r, g, b, a)).collect()
}

fn segments(svg: &str) -> usize {
    svg.split_once(r#"id="strokes""#).map_or(0, |(_, strokes)| strokes.matches('M').count())
}

#[test]
fn a_cube_has_twelve_edges_and_hides_three() {
    let case = Case::new(Scene::cube(), Setting::from_angles(30.0, 25.0));
    let styles = [Shading::Wire, Shading::HiddenLine, Shading::Flat];
    assert_eq!(styles.map(|shading| segments(&drawn(&case, shading))), [12, 9, 0]);
}

#[test]
fn a_fine_cylinder_is_drawn_with_no_more_comparisons_than_its_size_allows() {
    let case = Case::new(
        Scene::of_polygons(scenes::cylinder(2000)),
        Setting::from_angles(30.0, 25.0).parallel(),
    );
    let job = Job { max_comparisons: ComparisonLimit { millions: 0 }, ..case.job() };
    let drawing = Drawing {
        fills_faces: true,
        edges: Edges::All,
        shows_hidden: false,
        background: None,
        face_color: &|_, _| STROKE_COLOR,
        stroke_color: &|_| STROKE_COLOR,
    };
    let svg = encode(job, &drawing).unwrap();
    // One cap and half of the sides show, with their spokes, rims and uprights.
    assert!(svg.matches("data-face").count().abs_diff(2000 + 1000) <= 2);
    assert!(segments(&svg).abs_diff(2 * 2000 + 2 * 1000) <= 10, "{}", segments(&svg));
}

#[test]
fn only_faces_that_show_are_written() {
    let cube = Case::new(Scene::cube(), Setting::from_angles(30.0, 25.0));
    assert_eq!(drawn(&cube, Shading::Flat).matches("data-face").count(), 3);
}

#[test]
fn a_concave_face_is_one_path_through_its_own_vertices() {
    let svg = drawn(&Case::new(scenes::house(), scenes::house_views()[0]), Shading::Flat);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let mut paths = document.descendants().filter(|node| node.attribute("data-face") == Some("1"));
    let data = paths.next().unwrap().attribute("d").unwrap();
    assert_eq!(data.replace(|c: char| !c.is_alphabetic(), ""), "MLLLLLZ");
    assert!(paths.next().is_none());
}

#[test]
fn lines_and_points_are_drawn_where_no_face_covers_them() {
    let scene = Scene::of_polygons([square(DVec3::ZERO, 1.0)])
        .with_line([dvec3(-2.0, 0.0, -1.0), dvec3(2.0, 0.0, -1.0)])
        .with_points([DVec3::Z, DVec3::NEG_Z]);
    let svg = drawn(&Case::new(scene, Setting::from_angles(270.0, 90.0)), Shading::Flat);
    assert_eq!(segments(&svg), 3);
    assert_eq!(rasterised(&svg, 4)[96 * 256 + 128], STROKE_COLOR);
}

#[test]
fn any_name_leaves_the_file_well_formed() {
    let name = "<a href=\"x\">R&D's]]>\0\x1b[2J\u{9b}\u{ffff}\né";
    let mut part = Scene::cube();
    part.face_styles.set_from(0, Style { part: Some(0), ..Style::default() });
    let mut scene = Scene { name: name.into(), ..part };
    scene.parts.add_root(name.into());
    let svg = drawn(&Case::new(scene, Setting::from_angles(30.0, 25.0)), Shading::Flat);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let expected = Some("<a href=\"x\">R&D's]]>\u{fffd}\u{fffd}[2J\u{fffd}\u{fffd} é");
    let title = document.descendants().find(|node| node.has_tag_name("title")).unwrap();
    assert_eq!(title.text(), expected);
    assert_eq!(document.descendants().find_map(|node| node.attribute("data-part")), expected);
}

#[test]
fn no_seam_shows_between_neighbours() {
    let mut setting = Setting::from_angles(30.0, 25.0);
    setting.placement.rho = Some(0.1);
    let pixels = rasterised(&drawn(&Case::new(Scene::sphere(4), setting), Shading::Flat), 1);
    assert!(pixels.iter().all(|pixel| pixel.a >= 250));
}

/// The face of the last path about each pixel's centre, in a picture enlarged by `zoom`.
fn faces_on_top(svg: &str, raster: Raster, zoom: f64) -> Vec<Option<usize>> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let mut mask = vec![None; raster.width * raster.height];
    for path in document.descendants().filter(|node| node.has_attribute("data-face")) {
        let face: usize = path.attribute("data-face").unwrap().parse().unwrap();
        let edges = Vec::from_iter(path.attribute("d").unwrap().split('Z').flat_map(|ring| {
            let numbers =
                Vec::from_iter(ring.split(['M', 'L', ' ']).filter_map(|n| n.parse().ok()));
            let corners = Vec::from_iter(numbers.chunks(2).map(|xy| DVec2::from_slice(xy) * zoom));
            Vec::from_iter(cyclic_pairs(&corners))
        }));
        for (y, row) in mask.chunks_mut(raster.width).enumerate() {
            let level = y as f64 + 0.5;
            let crossing = edges.iter().filter(|[a, b]| (a.y < level) != (b.y < level));
            let xs =
                Vec::from_iter(crossing.map(|[a, b]| a.lerp(*b, (level - a.y) / (b.y - a.y)).x));
            for (x, pixel) in row.iter_mut().enumerate() {
                if xs.iter().filter(|&&at| at < x as f64 + 0.5).count() % 2 == 1 {
                    *pixel = Some(face - 1);
                }
            }
        }
    }
    mask
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn the_order_is_right_between_the_centres_of_pixels_too(
        polygons in prop_oneof![scenes::soups(), scenes::cycles(), scenes::self_crossing_faces(), scenes::soups_about_a_cylinder()],
        setting in scenes::settings(),
    ) {
        let [small, enlarged] = [Raster::square(8, 6), Raster::square(80, 60)]
            .map(|raster| Case::new(Scene::of_polygons(&polygons), Setting { raster, ..setting }));
        let mask = faces_on_top(&drawn(&small, Shading::Flat), enlarged.setting.raster, 10.0);
        prop_assert_eq!(Oracle::new(&enlarged).first_fault(&mask), None);
    }
}
