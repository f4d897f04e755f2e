mod fields;
mod finishes;
mod layers;
mod reuse;
mod strokes;

use std::sync::Arc;

use crate::choice::Choice;
use crate::fields::{Colormap, FieldChoice, FieldOptions};
use crate::scene::attributes::{COLOR, Domain, NORMAL, UV};
use glam::{DAffine3, DVec3, Vec2, Vec4, dvec3};

use super::{FrameSpec, Renderer, Settings};
use crate::camera::{Axis, Camera, Placement, Projection};
use crate::color::Rgba;
use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::progress::Progress;
use crate::scene::material::{Alpha, Lighting, Material, Sides, TextureUse, Wrap};
use crate::scene::texture::{Channels, Texture};
use crate::scene::{Scene, Style};
use crate::shading::overlay::Overlays;
use crate::shading::picture::Picture;
use crate::shading::{Shading, Theme};
use crate::visibility::Algorithm;
use crate::visibility::strokes::Edges;
use crate::visibility::view::Raster;

const SIDE: usize = 40;

fn camera(eye: DVec3, projection: Projection) -> Camera {
    let placement = Placement {
        eye: Some(eye),
        fov: Some(90.0),
        projection: Some(projection),
        ..Placement::default()
    };
    placement.camera(Axis::Z, DVec3::ZERO, 1.0, 1.0)
}

fn draw(mesh: &Mesh, camera: Camera, settings: Settings, overlays: &Overlays) -> Picture {
    let mut picture = Picture::default();
    let spec = FrameSpec {
        mesh,
        camera: &camera,
        raster: Raster::square(SIDE, SIDE),
        settings: &settings,
        overlays,
    };
    Renderer::default().render(spec, &Progress::default(), &mut picture).unwrap();
    picture
}

fn one_sample(shading: Shading) -> Settings {
    Settings { shading, samples: Some(1), ..Settings::default() }
}

/// From +x in parallel, at ten pixels a unit.
fn from_front(scene: Scene, settings: Settings) -> Picture {
    draw(
        &Mesh::of(scene),
        camera(DVec3::X * 2.0, Projection::Parallel),
        settings,
        &Overlays::default(),
    )
}

fn at(picture: &Picture, x: usize, y: usize) -> Rgba {
    picture.pixels[y * SIDE + x]
}

/// A square that faces +x.
fn pane(x: f64, half: f64) -> Scene {
    Scene::of_polygons([[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[y, z]| dvec3(x, y * half, z * half))])
}

fn unlit(mut scene: Scene, material: Material) -> Scene {
    scene.materials.push(Material { lighting: Lighting::Unlit, ..material });
    scene.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
    scene
}

fn textured(mut scene: Scene, texels: Vec<Rgba>, alpha: Alpha) -> Scene {
    let texture = Arc::new(Texture::new(texels.len(), 1, texels).unwrap());
    scene.attributes.set(UV, Domain::Vertex, vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]);
    let texture = Some(TextureUse {
        wrap: [Wrap::Clamp; 2],
        channels: Channels::ColorAndAlpha,
        ..TextureUse::new(texture)
    });
    unlit(scene, Material { texture, alpha, ..Material::plain(Vec4::ONE) })
}

#[test]
fn anti_aliasing_gives_a_pixel_the_share_of_it_that_is_covered() {
    let picture =
        from_front(pane(0.0, 1.025), Settings { samples: Some(4), ..one_sample(Shading::Flat) });
    assert_eq!([29, 30, 31].map(|x| at(&picture, x, 20).a), [255, 64, 0]);
}

#[test]
fn a_large_picture_cannot_afford_many_samples() {
    let samples = |side| {
        Settings { samples: Some(16), ..Settings::default() }
            .affordable(Raster::square(side, side))
            .samples
    };
    assert_eq!([100, 1600, 9000].map(samples), [Some(16), Some(2), Some(1)]);
}

#[test]
fn a_texture_is_right_in_perspective() {
    // The wall runs from depth 1 to depth 3. Its middle, at depth 2, is seen at 20 + 20 / 2, and
    // an affine map would put it at 33⅓.
    let wall = Scene::of_polygons([
        [[1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, z]| dvec3(x, 1.0, z))
    ]);
    let halves = [[Rgba::opaque(255, 0, 0); 32], [Rgba::opaque(0, 0, 255); 32]].concat();
    let mesh = Mesh::of(textured(wall, halves, Alpha::Opaque));
    let picture = draw(
        &mesh,
        camera(DVec3::X * 2.0, Projection::Perspective),
        one_sample(Shading::Flat),
        &Overlays::default(),
    );
    assert_eq!(
        [28, 29, 30, 31].map(|x| at(&picture, x, 20)).map(|color| color.r > color.b),
        [false, false, true, true]
    );
}

#[test]
fn glass_mixes_with_what_is_behind_it_in_linear_light() {
    let mut scene = unlit(pane(0.5, 1.5), Material::plain(Vec4::new(1.0, 0.0, 0.0, 0.5)));
    scene.append(&unlit(pane(0.0, 0.5), Material::plain(Vec4::new(0.0, 0.0, 1.0, 1.0))));
    let picture = from_front(scene, one_sample(Shading::Auto));
    assert_eq!(
        [at(&picture, 20, 20), at(&picture, 32, 20)],
        [Rgba::opaque(188, 0, 188), Rgba::new(255, 0, 0, 128)]
    );
}

#[test]
fn a_cut_out_is_opaque_or_absent() {
    let texels = [[Rgba::new(9, 9, 9, 100); 8], [Rgba::new(9, 9, 9, 150); 8]].concat();
    let picture =
        from_front(textured(pane(0.0, 1.0), texels, Alpha::Cutout(0.5)), one_sample(Shading::Auto));
    assert_eq!([15, 25].map(|x| at(&picture, x, 20).a), [0, 255]);
}

#[test]
fn sides_tell_a_front_from_a_back_and_normals_tell_x() {
    let mut back = pane(0.0, 1.0);
    back.faces.corners_mut().reverse();
    let [front, back] = [pane(0.0, 1.0), back]
        .map(|scene| at(&from_front(scene, one_sample(Shading::Sides)), 20, 20));
    assert!(front.b > front.r && back.r > back.b);
    let normal = at(&from_front(pane(0.0, 1.0), one_sample(Shading::Normals)), 20, 20);
    assert!(normal.r == 255 && normal.g == normal.b && normal.g < 140);
}

#[test]
fn occlusion_darkens_the_foot_of_a_step_and_leaves_open_ground_alone() {
    let mut scene = Scene::cube();
    scene.transform(DAffine3::from_scale(dvec3(0.2, 0.5, 0.5)));
    scene.append(&pane(0.0, 2.0));
    let [auto, flat] = [Shading::Auto, Shading::Flat]
        .map(|shading| from_front(scene.clone(), one_sample(shading)));
    assert!(at(&auto, 25, 20).g + 10 < at(&flat, 25, 20).g);
    assert_eq!([at(&auto, 35, 20), at(&auto, 20, 20)], [at(&flat, 35, 20), at(&flat, 20, 20)]);
}

#[test]
fn the_files_normals_win_in_auto_shading_only() {
    let mut tilted = pane(0.0, 1.0);
    tilted.attributes.set(NORMAL, Domain::Vertex, vec![glam::vec3(0.6, 0.8, 0.0); 4]);
    let centre =
        |scene: &Scene, shading| at(&from_front(scene.clone(), one_sample(shading)), 20, 20);
    assert_ne!(centre(&tilted, Shading::Auto), centre(&pane(0.0, 1.0), Shading::Auto));
    assert_eq!(centre(&tilted, Shading::Flat), centre(&pane(0.0, 1.0), Shading::Auto));
}

#[test]
fn a_hidden_selected_face_shows_as_an_outline_alone() {
    let mut scene = pane(0.5, 1.5);
    scene.append(&pane(0.0, 0.95));
    let (mesh, camera) = (Mesh::of(scene), camera(DVec3::X * 2.0, Projection::Parallel));
    let [plain, marked] = [None, Some(1)].map(|selected| {
        draw(
            &mesh,
            camera,
            one_sample(Shading::Flat),
            &Overlays { selected, ..Overlays::default() },
        )
    });
    let changed = plain.pixels.iter().zip(&marked.pixels).filter(|(a, b)| a != b).count();
    assert!((30..=50).contains(&changed) && at(&plain, 20, 20) == at(&marked, 20, 20), "{changed}");
}

/// Whether a picture has a background, and on it a fair area of more than one colour.
fn shows_a_model(picture: &Picture) -> bool {
    let drawn = Vec::from_iter(picture.pixels.iter().filter(|pixel| pixel.a > 0));
    let colors = foldhash::HashSet::from_iter(drawn.iter().map(|pixel| pixel.to_array()));
    (SIDE..SIDE * SIDE * 9 / 10).contains(&drawn.len()) && colors.len() >= 4
}

#[test]
fn a_blank_or_flat_picture_does_not_pass_for_a_model() {
    let picture = |pixel: fn(usize) -> Rgba| Picture {
        pixels: (0..SIDE * SIDE).map(pixel).collect(),
        ..Picture::default()
    };
    assert!(!shows_a_model(&picture(|_| Rgba::CLEAR)));
    assert!(!shows_a_model(&picture(|_| Rgba::opaque(0, 0, 0))));
    assert!(!shows_a_model(&picture(|index| Rgba::new(9, 9, 9, (index % 2 * 255) as u8))));
}

#[test]
fn a_black_cube_shows_its_faces_on_a_dark_background_and_a_white_one_on_a_light() {
    for (theme, level, allowed) in [(Theme::Dark, 0.0, 40..90), (Theme::Light, 1.0, 100..245)] {
        let mut cube = Scene::cube();
        cube.materials.push(Material::plain(Vec4::splat(level).with_w(1.0)));
        cube.face_styles.set_from(0, Style { material: Some(0), ..Style::default() });
        let (camera, settings) =
            (camera(dvec3(1.9, 1.6, 1.5), Projection::Parallel), one_sample(Shading::Auto));
        let picture =
            draw(&Mesh::of(cube), camera, Settings { theme, ..settings }, &Overlays::default());
        let [top, left, right] = [[20, 15], [16, 22], [24, 22]].map(|[x, y]| at(&picture, x, y).g);
        assert!(
            [top, left, right].iter().all(|level| allowed.contains(level)),
            "{top} {left} {right}"
        );
        assert!(
            top.abs_diff(left).min(left.abs_diff(right)).min(top.abs_diff(right)) >= 4,
            "{top} {left} {right}"
        );
    }
}

#[test]
fn the_first_view_of_a_single_sided_sheet_is_of_its_front() {
    for facing in [1.0, -1.0] {
        let mut sheet =
            unlit(pane(0.0, 1.0), Material { sides: Sides::Front, ..Material::plain(Vec4::ONE) });
        sheet.transform(DAffine3::from_scale(dvec3(facing, 1.0, 1.0)));
        assert!(sheet.place_camera(Placement::default(), None, 1.0).eye().x * facing > 0.0);
    }
}

#[test]
fn every_algorithm_gives_the_same_picture_in_every_shading_section_and_projection() {
    let mut convex = Scene::sphere(1);
    convex.transform(DAffine3::from_scale(dvec3(1.0, 1.3, 0.8)));
    let convex = convex
        .with_line([dvec3(-1.0, -1.5, 0.3), dvec3(1.0, 1.5, 0.5)])
        .with_points([dvec3(0.1, -1.4, -0.5), dvec3(-1.2, 0.1, 0.0)]);
    let cut = Cutaway {
        section: Some(Plane::new(dvec3(0.6, -1.0, 0.3), DVec3::X * 0.2)),
        ..Cutaway::default()
    };
    for mesh in [Cutaway::default(), cut].map(|cutaway| Mesh::of(convex.clone()).without(cutaway)) {
        for projection in [Projection::Perspective, Projection::Parallel] {
            for &shading in Shading::ALL {
                let picture = |&algorithm: &Algorithm| {
                    draw(
                        &mesh,
                        camera(dvec3(1.71, 0.53, 0.67), projection),
                        Settings { algorithm, ..one_sample(shading) },
                        &Overlays::default(),
                    )
                };
                let pictures = Vec::from_iter(Algorithm::ALL.iter().map(picture));
                assert!(shows_a_model(&pictures[0]), "{shading:?}, {projection:?}");
                assert!(
                    pictures.iter().all(|other| *other == pictures[0]),
                    "{shading:?}, {projection:?}"
                );
            }
        }
    }
}
