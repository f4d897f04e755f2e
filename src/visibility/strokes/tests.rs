use glam::{DVec2, DVec3, Vec4, dvec3};
use proptest::array::uniform3;
use proptest::prelude::*;

use super::*;
use crate::geometry::plane::Plane;
use crate::mesh::cutaway::Cutaway;
use crate::scene::material::Material;
use crate::scene::{Scene, Style};
use crate::visibility::job::Cull;
use crate::visibility::tests::scenes::{self, square};
use crate::visibility::tests::{Case, Setting};
use crate::visibility::zbuffer;

const THIN: StrokeStyle = StrokeStyle::of_width(1);

fn drawn(level: Level, case: &Case, style: StrokeStyle) -> VisibilityBuffer {
    let mut buffer = VisibilityBuffer::default();
    zbuffer::draw(case.job(), &mut buffer).unwrap();
    draw_at(level, case.job(), style, &mut buffer).unwrap();
    buffer
}

fn from_above(scene: Scene) -> Case {
    Case::new(scene, Setting::from_angles(270.0, 90.0).parallel())
}

/// The stroke seen at the pixel of each position, which is in the file's coordinates.
fn seen_at<const N: usize>(
    case: &Case,
    style: StrokeStyle,
    positions: [DVec3; N],
) -> [Option<Stroke>; N] {
    let buffer = drawn(Level::new(), case, style);
    positions.map(|position| {
        let screen = case.view.project(case.mesh.space.to_mesh(position));
        buffer.strokes[screen.y as usize * buffer.width + screen.x as usize].stroke()
    })
}

#[test]
fn a_face_hides_the_strokes_behind_it_and_keeps_its_own_pixels() {
    let points = [dvec3(0.5, -0.5, 0.5), dvec3(-0.5, -0.5, -0.5), dvec3(0.0, -0.5, 0.0)];
    let scene = Scene::of_polygons([square(DVec3::ZERO, 1.0)])
        .with_line([dvec3(-2.0, 0.3, -1.0), dvec3(2.0, 0.3, 1.0)])
        .with_points(points);
    let case = from_above(scene);
    let along_line = [-1.5, -0.5, 0.5, 1.5].map(|x| dvec3(x, 0.3, 0.0));
    let line = Some(Stroke::Segment(0));
    assert_eq!(seen_at(&case, THIN, along_line), [line, None, line, line]);
    assert_eq!(
        seen_at(&case, THIN, points),
        [Some(Stroke::Point(0)), None, Some(Stroke::Point(2))]
    );
    let mut triangles_only = VisibilityBuffer::default();
    zbuffer::draw(case.job(), &mut triangles_only).unwrap();
    assert_eq!(drawn(Level::new(), &case, THIN).triangles, triangles_only.triangles);
}

#[test]
fn a_stroke_is_seen_through_glass_but_not_through_a_wall_behind_the_glass() {
    let mut scene = Scene::of_polygons([square(DVec3::ZERO, 0.5), square(DVec3::Z, 2.0)])
        .with_line([dvec3(-2.0, 0.1, -1.0), dvec3(2.0, 0.1, -1.0)]);
    scene.materials.push(Material::plain(Vec4::splat(0.5)));
    scene.face_styles.set_from(1, Style { material: Some(0), ..Style::default() });
    let seen = seen_at(&from_above(scene), THIN, [1.2, 0.0].map(|x| dvec3(x, 0.1, 0.0)));
    assert_eq!(seen, [Some(Stroke::Segment(0)), None]);
}

#[test]
fn a_section_cuts_segments_and_takes_points() {
    let points = [dvec3(1.0, 1.0, 0.0), dvec3(-1.0, 1.0, 0.0)];
    let scene = Scene::default().with_line([DVec3::X * -2.0, DVec3::X * 2.0]).with_points(points);
    let mut case = from_above(scene);
    let section = Some(Plane::new(DVec3::X, DVec3::X * 0.5));
    case.mesh = case.mesh.without(Cutaway { section, ..Cutaway::default() });
    let along_line = [0.3, 0.7].map(|x| DVec3::X * x);
    assert_eq!(seen_at(&case, THIN, along_line), [Some(Stroke::Segment(0)), None]);
    assert_eq!(seen_at(&case, THIN, points).map(|seen| seen.is_some()), [false, true]);
}

#[test]
fn culling_leaves_the_nine_edges_of_a_cubes_front_faces() {
    let count = |cull| {
        let case = Case::new(Scene::cube(), Setting { cull, ..Setting::from_angles(30.0, 25.0) });
        Selection { job: case.job(), edges: Edges::All }.strokes().count()
    };
    assert_eq!([Cull::None, Cull::Back, Cull::Front].map(count), [12, 9, 9]);
}

#[test]
fn the_sharp_edges_of_a_cylinder_are_its_rims_and_two_silhouettes_however_it_is_wound() {
    const SIDES: usize = 24;
    let at = |side: usize, z: f64| {
        DVec2::from_angle(std::f64::consts::TAU * (side % SIDES) as f64 / SIDES as f64).extend(z)
    };
    for has_reversed_faces in [false, true] {
        let triangles = (0..SIDES).flat_map(|side| {
            let [a, b, c, d] = [at(side, 0.0), at(side + 1, 0.0), at(side + 1, 2.0), at(side, 2.0)];
            let upper = if has_reversed_faces { [a, d, c] } else { [a, c, d] };
            [[a, b, c], upper, [DVec3::ZERO, b, a], [DVec3::Z * 2.0, d, c]]
        });
        let case = Case::new(Scene::of_polygons(triangles), Setting::from_angles(31.0, 25.0));
        assert_eq!(
            Selection { job: case.job(), edges: Edges::Sharp }.strokes().count(),
            2 * SIDES + 2
        );
    }
}

#[test]
fn a_face_with_no_area_in_a_flat_sheet_makes_no_crease() {
    let [a, b, middle] = [DVec3::NEG_X, DVec3::X, DVec3::ZERO];
    let sheet =
        [[a, b, DVec3::Y], [a, middle, b], [a, DVec3::NEG_Y, middle], [middle, DVec3::NEG_Y, b]];
    let case = Case::new(Scene::of_polygons(sheet), Setting::from_angles(31.0, 25.0));
    assert_eq!(Selection { job: case.job(), edges: Edges::Sharp }.strokes().count(), 4);
}

#[test]
fn stand_ins_cover_nearly_what_a_dense_cloud_does() {
    let on_grid = |index: u32| dvec3(f64::from(index % 300), f64::from(index / 300), 0.0);
    let case = from_above(Scene::default().with_points((0..90_000).map(on_grid)));
    case.mesh.stroke_bvhs();
    let [exact, quick] = [false, true].map(|has_stand_ins| {
        drawn(Level::new(), &case, StrokeStyle { has_stand_ins, ..StrokeStyle::of_width(2) })
    });
    let covered = |buffer: &VisibilityBuffer| {
        buffer.strokes.iter().filter(|seen| seen.stroke().is_some()).count()
    };
    assert!(
        exact != quick
            && covered(&quick) <= covered(&exact)
            && covered(&quick) * 10 >= covered(&exact) * 9
    );
}

#[test]
fn stand_ins_for_a_fine_spheres_edges_fill_its_disc_or_keep_to_its_rim() {
    let raster = crate::visibility::view::Raster::square(32, 24);
    let case = Case::new(
        Scene::sphere(6),
        Setting { raster, ..Setting::from_angles(30.0, 25.0).parallel() },
    );
    case.mesh.stroke_bvhs();
    case.mesh.edge_bvh();
    let radius = case.view.pixels_per_unit.x * case.mesh.space.scale;
    for (edges, inner_radius) in [(Edges::All, 0.0), (Edges::Sharp, radius)] {
        let [exact, quick] = [false, true].map(|has_stand_ins| {
            drawn(
                Level::new(),
                &case,
                StrokeStyle { has_stand_ins, edges, shows_hidden: true, ..THIN },
            )
        });
        assert!(exact != quick);
        let is_drawn = |at: &usize| quick.strokes[*at].stroke().is_some();
        let distance = |at: usize| pixel_centre(at % 32, at / 32).distance(raster.size() / 2.0);
        let distances = Vec::from_iter((0..32 * 24).filter(is_drawn).map(distance));
        assert!(distances.iter().all(|own| (inner_radius - 1.5..radius + 1.5).contains(own)));
        let least = if edges == Edges::All { 3.0 * radius * radius } else { 5.0 * radius };
        assert!(distances.len() as f64 > least, "{edges:?}: {}", distances.len());
    }
}

#[test]
fn culling_by_centres_changes_no_pixel_of_a_dense_cloud() {
    let scene = Scene::default().with_points(Scene::sphere(5).positions.iter());
    let styles = [None, Some(1), Some(2), Some(3), Some(6)]
        .map(|point_size| StrokeStyle { point_size, ..THIN });
    for rho in [None, Some(1.4)] {
        let mut setting = Setting::from_angles(30.0, 25.0);
        setting.placement.rho = rho;
        let case = Case::new(scene.clone(), setting);
        let in_order = styles.map(|style| drawn(Level::new(), &case, style));
        case.mesh.stroke_bvhs();
        assert!(
            in_order.iter().all(|buffer| buffer.strokes.iter().any(|seen| seen.stroke().is_some()))
        );
        assert!(styles.map(|style| drawn(Level::new(), &case, style)) == in_order, "{rho:?}");
    }
}

fn distance_to_segment(point: DVec2, [from, to]: [DVec2; 2]) -> f64 {
    let along = (point - from).dot(to - from) / (to - from).length_squared().max(1e-30);
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn a_segment_covers_the_pixels_along_it_and_no_others(
        ends in [uniform3(-1.0..1.0), uniform3(-1.0..1.0)],
        setting in scenes::settings(),
        width in 3..6usize,
    ) {
        let mut setting = setting;
        setting.raster.pixel_aspect = 1.0;
        let case = Case::new(Scene::default().with_line(ends.map(DVec3::from)), setting);
        let buffer = drawn(Level::new(), &case, StrokeStyle { width, ..THIN });
        let clipped = case.view.clip_segment(case.mesh.stroke_ends(Stroke::Segment(0)), 9.0);
        let ends = clipped.map(|ends| ends.map(|end| case.view.project(end).truncate()));
        for (index, sample) in buffer.strokes.iter().enumerate() {
            let centre = pixel_centre(index % buffer.width, index / buffer.width);
            let distance = ends.map_or(f64::MAX, |ends| distance_to_segment(centre, ends));
            match sample.stroke() {
                Some(_) => prop_assert!(distance <= (width as f64 / 2.0).hypot(0.5) + 0.01),
                None => prop_assert!(distance > 0.49),
            }
        }
    }

    #[test]
    fn threads_vector_levels_and_the_bvh_change_no_pixel(
        positions in prop::collection::vec(uniform3(-1.0..1.0), 2..400),
        setting in scenes::settings(),
        width in 1..4usize,
edges in prop::sample::select(&[Edges::Sharp, Edges::All][..]),
    ) {
        let positions = Vec::from_iter(positions.into_iter().map(DVec3::from));
        let mut scene = Scene::sphere(4).with_points(positions.iter().map(|at| *at * 1.5));
        for &from in &positions {
            scene = scene.with_line([from * 1.4, from * 1.2 + 0.1]);
        }
        let (case, style) = (Case::new(scene, setting), StrokeStyle { width, edges, ..THIN });
        let expected = drawn(Level::baseline(), &case, style);
        case.mesh.stroke_bvhs();
        case.mesh.edge_bvh();
        for (level, threads) in zbuffer::levels().into_iter().zip([1, 2, 3, 7]) {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            prop_assert!(pool.install(|| drawn(level, &case, style)) == expected);
        }
    }
}
