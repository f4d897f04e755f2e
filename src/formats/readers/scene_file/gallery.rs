//! The scenes that are built into the program.

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::Result;
use crate::formats::input::source::Source;
use crate::formats::readers::polyhedron;
use crate::notation;
use crate::scene::Scene;

/// What `facetty new` writes.
pub(crate) const STARTER: &str = include_str!("../../../../scenes/starter.toml");

/// Begins the name of every built-in scene.
const MARK: &str = "gallery:";

macro_rules! scenes {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../../scenes/", $name, ".toml")))),*]
    };
}

/// The built-in scenes, in the order in which the viewer pages through them.
pub(crate) fn gallery() -> Vec<Source> {
    let scenes = scenes![
        "house",
        "sphere",
        "torus",
        "moebius",
        "klein",
        "seashell",
        "graph",
        "planks",
        "pierced",
        "pentagram",
        "polygons",
        "convex"
    ];
    let source = |(name, text): (&str, &str)| Source::Memory {
        name: format!("{MARK}{name}"),
        bytes: text.as_bytes().into(),
    };
    let volume = ("beam", include_str!("../../../../scenes/beam.vtk"));
    scenes.into_iter().chain([volume]).map(source).collect()
}

/// Returns `None` unless the name has the form of a built-in scene's.
pub(crate) fn built_in(name: &str) -> Option<Result<Source>> {
    name.starts_with(MARK).then(|| {
        gallery().into_iter().find(|source| source.name() == name).ok_or_else(|| {
            let names =
                notation::listed(gallery().iter().map(|source| source.name().replace(MARK, "")));
            Diagnostic::new(name, format!("there is no such scene; the gallery has {names}"))
        })
    })
}

/// The model that a built-in scene includes, which has no folder to be found in.
pub(super) fn companion(scene: &str, path: &str) -> Option<Result<Scene>> {
    (scene.starts_with(MARK) && path == "house.txt").then(|| {
        let house = polyhedron::read(include_bytes!("../../../../scenes/house.txt"))?;
        Ok(Scene { name: path.into(), ..house })
    })
}

#[cfg(test)]
mod tests {
    use glam::{DVec2, DVec3, dvec3};

    use super::super::tests::load_with;
    use super::*;
    use crate::checks::{self, Kind};
    use crate::geometry::fill::FillRule;
    use crate::geometry::polygon;
    use crate::geometry::ray::Ray;

    fn built_in(name: &str) -> Scene {
        let source = super::built_in(&format!("{MARK}{name}")).unwrap();
        load_with(&source.unwrap(), Default::default()).unwrap()
    }

    fn faces_with(scene: &Scene, kind: Kind) -> Vec<usize> {
        let found = checks::findings(scene).into_iter().filter(|finding| finding.kind == kind);
        found.map(|finding| finding.face + 1).collect()
    }

    fn plane(scene: &Scene, number: usize) -> [f64; 4] {
        polygon::plane(&Vec::from_iter(scene.face_positions(number - 1))).coefficients()
    }

    #[test]
    fn every_scene_in_the_folder_is_built_in_and_loads_without_a_warning() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes");
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let on_disk = load_with(&Source::File(path.clone()), Default::default()).unwrap();
            assert_eq!(on_disk.warnings, []);
            let name = path.file_stem().unwrap().to_str().unwrap();
            if name != "starter" {
                let scene = built_in(name);
                assert_eq!((scene.positions, scene.faces), (on_disk.positions, on_disk.faces));
            }
        }
        assert_eq!(gallery()[0].name(), "gallery:house");
    }

    #[test]
    fn the_house_has_two_concave_faces_and_no_other_invalid_polygon() {
        let house = built_in("house");
        let invalid = (0..15).flat_map(|face| checks::face_findings(&house, face));
        let invalid: Vec<_> = invalid.map(|finding| (finding.face + 1, finding.kind)).collect();
        assert_eq!(invalid, [(1, Kind::Concave), (12, Kind::Concave)]);
        for kind in [Kind::DuplicateFace, Kind::InconsistentWinding, Kind::InsideOut] {
            assert_eq!(faces_with(&house, kind), [0; 0], "{kind:?}");
        }
        assert_eq!(plane(&house, 5), [7.5, 0.0, 12.5, -75.0]);
    }

    #[test]
    fn the_six_views_of_the_house_look_at_its_centroid_from_ten_diameters() {
        let house = built_in("house");
        let cameras = house.views.iter().map(|view| house.place_camera(view.placement, None, 1.0));
        let angles: Vec<_> = cameras.clone().map(|camera| [camera.phi, camera.theta]).collect();
        let expected = [[45, 5], [45, 135], [45, 210], [45, 340], [90, 290], [-45, 30]];
        assert_eq!(angles, expected.map(|pair| pair.map(f64::from)));
        for camera in cameras {
            assert!(camera.target.abs_diff_eq(dvec3(-4.625, -0.375, 3.525), 1e-12));
            assert!((camera.rho - 167.33).abs() < 0.01);
        }
    }

    #[test]
    fn the_solids_are_valid() {
        for name in ["sphere", "torus", "convex"] {
            assert_eq!(checks::findings(&built_in(name)), [], "{name}");
        }
        let volume = checks::measure(&built_in("convex"), FillRule::OddEven).volume.unwrap();
        assert!((volume - 20.0 / 3.0).abs() < 1e-12);
    }

    #[test]
    fn the_strip_and_the_bottle_have_one_side() {
        for (name, closed) in [("moebius", false), ("klein", true)] {
            let scene = built_in(name);
            let measures = checks::measure(&scene, FillRule::OddEven);
            assert_eq!((measures.closed, measures.volume), (closed, None), "{name}");
            assert!(!faces_with(&scene, Kind::InconsistentWinding).is_empty());
        }
    }

    #[test]
    fn the_worked_polygons_keep_their_planes() {
        let scene = built_in("polygons");
        let [far, near] = [-288.0, -256.0].map(|d| [32.0, 32.0, 32.0, d]);
        let square = [0.0, 0.0, -100.0, 500.0];
        assert_eq!([1, 2, 3, 4, 5].map(|face| plane(&scene, face)), [far, far, near, near, square]);
        assert_eq!(faces_with(&scene, Kind::Concave), [3]);
    }

    #[test]
    fn from_their_own_camera_each_plank_covers_the_next_and_is_never_under_it() {
        let scene = built_in("planks");
        let eye = scene.place_camera(Default::default(), None, 1.0).eye();
        let corners = |face: usize| Vec::from_iter(scene.face_positions(face));
        let covers = |upper: usize, lower: usize| {
            let (over, under) = (corners(upper), corners(lower));
            let point =
                |at: DVec2| under[0] + (under[1] - under[0]) * at.x + (under[3] - under[0]) * at.y;
            let hidden = |point: DVec3| {
                let ray = Ray { origin: eye, direction: point - eye };
                let halves = [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|corner| over[corner]));
                halves.into_iter().any(|half| ray.intersect(half).is_some_and(|hit| hit.t < 1.0))
            };
            (0..2500).any(|i| hidden(point(DVec2::new((i % 50).into(), (i / 50).into()) / 49.0)))
        };
        assert!((0..3).all(|face| covers(face, (face + 1) % 3) && !covers((face + 1) % 3, face)));
    }
}
