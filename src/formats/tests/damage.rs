//! However a file is damaged, it gives an error or a scene that keeps the readers' promises.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::gltf::{draco_triangle, meshopt_triangle, with_draco, with_meshopt};
use super::three_mf::ROOT;
use super::*;
use crate::geometry::plane::Plane;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::testing::seeded;

/// Bytes to damage, and how they then become a file.
type Specimen = (Vec<u8>, fn(&[u8]) -> Vec<u8>);

/// A checksum or base64 would keep most damage from the inner parsers, so it is done inside them.
fn specimens() -> Vec<Specimen> {
    let whole = |path| -> Specimen { (std::fs::read(path).unwrap(), <[u8]>::to_vec) };
    let inner: [Specimen; 3] = [
        (sample("pyramid.model"), |model| zip(&[(ROOT, model)])),
        (draco_triangle(), |packed| with_draco(packed).text().into()),
        (meshopt_triangle(), |packed| with_meshopt(packed).text().into()),
    ];
    let clouds = clouds::specimens()
        .into_iter()
        .chain(vtk::specimens())
        .chain(gmsh::specimens())
        .map(|bytes| -> Specimen { (bytes, <[u8]>::to_vec) });
    let archived: Specimen =
        (npy("'<f4'", "(1, 3)", false, &[0; 12]), |array| zip(&[("a.npy", array)]));
    let animated =
        ["arm-text.fbx", "arm-binary.fbx", "triangle.gltf"].map(|name| data("animated").join(name));
    pyramids()
        .into_iter()
        .chain(animated)
        .map(whole)
        .chain(inner)
        .chain(clouds)
        .chain([archived])
        .collect()
}

fn assert_sound(loaded: Result<Scene, Diagnostic>) {
    let scene = match loaded {
        Ok(scene) => scene,
        Err(error) => return assert!(!error.file.is_empty() && !error.message.is_empty()),
    };
    for clip in scene.clips() {
        let posed = scene.posed(Some(clip), clip.duration / 3.0);
        assert!(posed.positions.iter().all(DVec3::is_finite));
    }
    let used =
        [scene.faces.corners(), scene.lines.as_flattened(), &Vec::from_iter(scene.points.iter())]
            .concat();
    assert!(
        !used.is_empty() && used.iter().all(|&vertex| (vertex as usize) < scene.positions.len())
    );
    assert!(scene.positions.iter().all(|position| position.length_squared().is_finite()));
    assert!(scene.faces.iter().all(|face| face.len() >= 3));
    if !scene.cells.blocks.is_empty() {
        let section = scene.bounds().map(|bounds| Plane::new(DVec3::ONE, bounds.centre()));
        Mesh::of(scene.clone()).without(Cutaway { section, hidden_parts: [0].into() }).edges();
    }
    assert!(by_vertex(&scene, NORMAL).iter().all(|normal| normal.is_finite()));
    assert!(by_vertex(&scene, UV).iter().all(|uv| uv.is_finite()));
    for (face, vertices) in scene.faces.iter().enumerate() {
        for corner in 0..vertices.len() {
            assert!(
                at_corner(&scene, NORMAL, face, corner).is_none_or(|normal| normal.is_finite())
            );
            assert!(at_corner(&scene, UV, face, corner).is_none_or(|uv| uv.is_finite()));
        }
    }
    assert!(
        scene
            .materials
            .iter()
            .all(|material| material.color.is_finite() && material.emissive.is_finite())
    );
    for (_, style) in [&scene.face_styles, &scene.line_styles, &scene.point_styles]
        .into_iter()
        .flat_map(|runs| runs.iter())
    {
        assert!(style.material.is_none_or(|material| (material as usize) < scene.materials.len()));
        assert!(style.part.is_none_or(|part| (part as usize) < scene.parts.len()));
    }
}

fn load_damaged(file: &[u8]) -> Result<Scene, Diagnostic> {
    let limits = Limits {
        max_triangles: 1000,
        max_vertices: 1000,
        max_points: 1000,
        max_data: 4,
        ..Limits::default()
    };
    load_with("model", file, &LoadOptions { limits, ..LoadOptions::default() })
}

/// An offset, the number of bytes to remove, and the bytes to insert.
type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    const WORDS: [&str; 12] = [
        "0",
        "-1",
        "9",
        "4294967295",
        "18446744073709551615",
        "1e308",
        "nan",
        "\n",
        "\\\n",
        "#",
        "/",
        " ",
    ];
    let overwrite = (any::<Index>(), prop::collection::vec(any::<u8>(), 1..4))
        .prop_map(|(at, new)| (at, new.len(), new));
    let reword = (any::<Index>(), 0..3_usize, select(&WORDS[..]).prop_map(Vec::from));
    let delete = (any::<Index>(), 1..40_usize, Just(Vec::new()));
    prop::collection::vec(prop_oneof![overwrite, reword, delete], 1..4)
}

fn edited(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (at, removed, inserted) in edits {
        let start = at.index(bytes.len() + 1);
        bytes.splice(start..(start + removed).min(bytes.len()), inserted.iter().copied());
    }
    bytes
}

#[test]
fn a_file_may_be_cut_at_any_byte() {
    for (bytes, wrap) in specimens() {
        for length in 0..bytes.len() {
            assert_sound(load_damaged(&wrap(&bytes[..length])));
        }
    }
}

#[test]
fn any_bytes_may_be_changed() {
    for (bytes, wrap) in specimens() {
        proptest!(seeded(600), |(edits in edits())| assert_sound(load_damaged(&wrap(&edited(&bytes, &edits)))));
    }
}

/// The files that a list names are there, so that damage reaches past the first missing one.
#[test]
fn a_list_of_steps_may_be_cut_or_changed() {
    let folder = series::folder_with(b"");
    let check = |list: &[u8]| {
        std::fs::write(folder.path().join("run"), list).unwrap();
        let loaded = load_file(&mut Loader::default(), folder.path().join("run")).scene;
        let times = loaded.as_ref().map_or(&[][..], |scene| &scene.times);
        assert!(times.iter().all(|time| time.is_finite()) && times.is_sorted_by(|a, b| a < b));
        assert_sound(loaded);
    };
    for list in series::specimens() {
        (0..list.len()).for_each(|length| check(&list[..length]));
        proptest!(seeded(1000), |(edits in edits())| check(&edited(&list, &edits)));
    }
}

#[test]
fn any_number_in_a_text_may_be_extreme() {
    for (bytes, wrap) in specimens().into_iter().filter(|specimen| specimen.0.is_ascii()) {
        for at in (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()) {
            for number in ["0", "7", "4294967296", "18446744073709551615", "-1e308", "1e39"] {
                assert_sound(load_damaged(&wrap(
                    &[&bytes[..at], number.as_bytes(), &bytes[at + 1..]].concat(),
                )));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_library_or_image_never_loses_the_model(edits in edits()) {
        let (model, library) = (sample("pyramid.obj"), sample("pyramid.mtl"));
        for (library, image) in [(edited(&library, &edits), RED_OVER_BLUE.to_vec()), (library.clone(), edited(RED_OVER_BLUE, &edits))] {
            let scene = load_files(&[("pyramid.obj", &model), ("pyramid.mtl", &library), ("red-over-blue.png", &image)]);
            assert_is_pyramid(&scene);
            assert_sound(Ok(scene));
        }
    }
}
