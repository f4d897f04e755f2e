//! Cuts of every kind of cell, against the formula of a linear field and the cell's known volume.

use glam::{DAffine3, DMat3, DVec3, dvec3};

use crate::camera::Placement;
use crate::checks;
use crate::fields::{FieldChoice, FieldOptions};
use crate::formats::{LoadOptions, Loader, Source};
use crate::geometry::plane::{Plane, Side};
use crate::geometry::ray::Ray;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::progress::Progress;
use crate::render::{FrameSpec, Renderer, Settings};
use crate::scene::Scene;
use crate::scene::warp::Warp;
use crate::shading::picture::Picture;
use crate::visibility::job::Cull;
use crate::visibility::pick::{self, Element, Pick};
use crate::visibility::view::Raster;
use crate::visibility::{Algorithm, readings};

fn temperature(at: DVec3) -> f64 {
    at.x + 2.0 * at.y + 3.0 * at.z
}

fn words<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" ")
}

fn load(text: &str) -> Scene {
    let source = Source::Memory { name: "model".into(), bytes: text.as_bytes().into() };
    Loader::default().load(&source, &LoadOptions::default(), &Progress::default()).scene.unwrap()
}

/// It has `T` and the shear `U` on its nodes, and each cell's index as `id`.
fn dataset(geometry: &str, nodes: &[DVec3], cells: usize) -> Scene {
    load(&format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET {geometry}\nPOINT_DATA {}\nSCALARS T double\n{}
VECTORS U double\n{}\nCELL_DATA {cells}\nSCALARS id int\n{}",
        nodes.len(),
        words(nodes.iter().copied().map(temperature)),
        words(nodes.iter().flat_map(|at| [2.0 * at.z, -at.z, 0.0])),
        words(0..cells),
    ))
}

fn points(nodes: &[DVec3]) -> String {
    format!("POINTS {} double\n{}", nodes.len(), words(nodes.iter().flat_map(DVec3::to_array)))
}

fn unstructured(nodes: &[DVec3], code: u8, cells: &[Vec<usize>]) -> Scene {
    let stream = Vec::from_iter(cells.iter().flat_map(|cell| [&[cell.len()], &cell[..]].concat()));
    let (count, types) = (cells.len(), words(cells.iter().map(|_| code)));
    let lists =
        format!("CELLS {count} {}\n{}\nCELL_TYPES {count}\n{types}", stream.len(), words(&stream));
    dataset(&format!("UNSTRUCTURED_GRID\n{}\n{lists}", points(nodes)), nodes, count)
}

fn prism(base: &[[i8; 2]]) -> Vec<DVec3> {
    [0.0, 1.0]
        .iter()
        .flat_map(|&z| base.iter().map(move |&[x, y]| dvec3(x.into(), y.into(), z)))
        .collect()
}

fn rows([x, y, z]: [&[f64]; 3]) -> Vec<DVec3> {
    z.iter()
        .flat_map(|&z| y.iter().flat_map(move |&y| x.iter().map(move |&x| dvec3(x, y, z))))
        .collect()
}

const STEPS: [f64; 4] = [0.0, 1.0, 2.0, 3.0];

/// A cube of 3 × 3 × 3 cells, as an image and with its cells listed.
fn cubes() -> [Scene; 2] {
    let nodes = rows([&STEPS; 3]);
    let cell = |index: usize| {
        [0, 1, 5, 4, 16, 17, 21, 20]
            .map(|step| index % 3 + index / 3 % 3 * 4 + index / 9 * 16 + step)
            .into()
    };
    [
        dataset("STRUCTURED_POINTS\nDIMENSIONS 4 4 4", &nodes, 27),
        unstructured(&nodes, 12, &Vec::from_iter((0..27).map(cell))),
    ]
}

/// Each kind of cell, as it is and mirrored and sheared, with its volume.
fn every_kind() -> Vec<(String, Scene, f64)> {
    let square = [[0, 0], [1, 0], [1, 1], [0, 1]];
    let (cube, wedge) = (prism(&square), prism(&[[0, 0], [1, 0], [0, 1]]));
    let tetrahedron = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let pyramid = [&cube[..4], &[dvec3(0.5, 0.5, 1.0)]].concat();
    let u_shape = prism(&[[0, 0], [3, 0], [3, 2], [2, 2], [2, 1], [1, 1], [1, 2], [0, 2]]);
    // Both its ends, and every other side, run against the rest.
    let sides = (0..8).flat_map(|i| {
        let j = (i + 1) % 8;
        if i % 2 == 0 { [4, i, j, j + 8, i + 8] } else { [4, j, i, i + 8, j + 8] }
    });
    let u_faces =
        Vec::from_iter([10, 8].into_iter().chain(0..8).chain([8]).chain(8..16).chain(sides));
    let all = |nodes: &[DVec3]| Vec::from_iter(0..nodes.len());
    let higher =
        |nodes: &[DVec3], count| Vec::from_iter(all(nodes).into_iter().cycle().take(count));
    let pentagonal = prism(&[[0, 0], [2, 0], [2, 1], [1, 2], [0, 1]]);
    let hexagonal = prism(&[[1, 0], [2, 1], [2, 2], [1, 3], [0, 2], [0, 1]]);
    let kinds = [
        (10, &tetrahedron, all(&tetrahedron), 1.0 / 6.0),
        (11, &cube, vec![0, 1, 3, 2, 4, 5, 7, 6], 1.0),
        (12, &cube, all(&cube), 1.0),
        (12, &wedge, vec![0, 1, 2, 2, 3, 4, 5, 5], 0.5),
        (12, &tetrahedron, vec![0, 1, 2, 2, 3, 3, 3, 3], 1.0 / 6.0),
        (13, &wedge, all(&wedge), 0.5),
        (14, &pyramid, all(&pyramid), 1.0 / 3.0),
        (15, &pentagonal, all(&pentagonal), 3.0),
        (16, &hexagonal, all(&hexagonal), 4.0),
        (24, &tetrahedron, higher(&tetrahedron, 10), 1.0 / 6.0),
        (25, &cube, higher(&cube, 20), 1.0),
        (26, &wedge, higher(&wedge, 15), 0.5),
        (27, &pyramid, higher(&pyramid, 13), 1.0 / 3.0),
        (72, &cube, higher(&cube, 27), 1.0),
        (41, &cube, vec![6, 0, 3, 5, 1, 7, 2, 4], 1.0),
        (42, &u_shape, u_faces, 5.0),
    ];
    let skew =
        DMat3::from_cols(dvec3(-1.0, 0.25, 0.0), dvec3(0.5, 2.0, 0.0), dvec3(0.25, 0.5, 1.0));
    let mut scenes = Vec::new();
    for matrix in [DMat3::IDENTITY, skew] {
        let placed = |nodes: &[DVec3]| Vec::from_iter(nodes.iter().map(|&at| matrix * at + 7.0));
        let scale = matrix.determinant().abs();
        for (code, nodes, cell, volume) in &kinds {
            let scene = unstructured(&placed(nodes), *code, std::slice::from_ref(cell));
            scenes.push((format!("type {code}, scale {scale}"), scene, volume * scale));
        }
        let nodes = placed(&rows([&STEPS; 3]));
        let geometry = format!("STRUCTURED_GRID\nDIMENSIONS 4 4 4\n{}", points(&nodes));
        scenes.push(("structured".into(), dataset(&geometry, &nodes, 27), 27.0 * scale));
        let geometry = format!(
            "STRUCTURED_POINTS\nDIMENSIONS 4 4 4\nORIGIN 7 7 7\nDIRECTION {}",
            words(matrix.transpose().to_cols_array())
        );
        scenes.push(("image".into(), dataset(&geometry, &nodes, 27), 27.0 * scale));
    }
    let axes =
        "X_COORDINATES 3 float\n4 1 0\nY_COORDINATES 2 float\n0 2\nZ_COORDINATES 3 float\n0 0.5 3";
    let nodes = rows([&[4.0, 1.0, 0.0], &[0.0, 2.0], &[0.0, 0.5, 3.0]]);
    scenes.push((
        "rectilinear".into(),
        dataset(&format!("RECTILINEAR_GRID\nDIMENSIONS 3 2 3\n{axes}"), &nodes, 4),
        24.0,
    ));
    for mut scene in cubes() {
        // This shear leaves the volume, and `T` at each position, as they were.
        scene.warp(&Warp { field: "U".into(), scale: 0.5 }).unwrap();
        scenes.push(("warped".into(), scene, 27.0));
    }
    scenes
}

fn cut(mesh: &Mesh, plane: Plane) -> Mesh {
    mesh.without(Cutaway { section: Some(plane), ..Cutaway::default() })
}

fn corners(mesh: &Mesh, triangle: u32) -> [DVec3; 3] {
    mesh.triangle(triangle).map(|corner| mesh.space.to_file(corner.as_dvec3()))
}

/// It is the true volume only if the triangles close and all face outward.
fn enclosed(mesh: &Mesh) -> f64 {
    let cone = |[a, b, c]: [DVec3; 3]| (a + 1.0).dot((b + 1.0).cross(c + 1.0)) / 6.0;
    (0..mesh.triangles().len() as u32).map(|triangle| cone(corners(mesh, triangle))).sum()
}

fn reading(mesh: &Mesh, pick: Pick, name: &str) -> f64 {
    readings::at(&mesh.scene, pick).into_iter().find(|reading| reading.name == name).unwrap().values
        [0]
}

#[test]
fn a_cut_of_every_kind_of_cell_has_the_linear_field_and_sweeps_out_the_volume() {
    const SLICES: usize = 100;
    for (name, scene, volume) in every_kind() {
        let mesh = Mesh::of(scene);
        assert!((enclosed(&mesh) - volume).abs() < 1e-5 * volume, "{name}");
        assert!(checks::measure(&mesh.scene, mesh.fill).closed, "{name}");
        for normal in [dvec3(0.2, 1.0, 0.1), dvec3(-3.0, 1.0, 2.0)].map(DVec3::normalize) {
            let heights = mesh.scene.positions.iter().map(|at| at.dot(normal));
            let (low, high) =
                (heights.clone().fold(f64::MAX, f64::min), heights.fold(f64::MIN, f64::max));
            let step = (high - low) / SLICES as f64;
            let plane = |slice: usize| Plane { normal, d: -low - step * (slice as f64 + 0.5) };
            // Cavalieri's principle gives the volume from the areas.
            let swept: f64 =
                (0..SLICES).map(|slice| cut(&mesh, plane(slice)).section_area() * step).sum();
            assert!((swept / volume - 1.0).abs() < 2e-3, "{name}: {swept}");
            for plane in [20, 50, 70].map(plane) {
                let half = cut(&mesh, plane);
                assert!(
                    (enclosed(&half) + enclosed(&cut(&mesh, -plane)) - volume).abs()
                        < 1e-4 * volume,
                    "{name}"
                );
                for triangle in half.first_cut_triangle()..half.triangles().len() as u32 {
                    let [a, b, c] = corners(&half, triangle);
                    if (b - a).cross(c - a).length() < 1e-4 {
                        continue;
                    }
                    let point = 0.5 * a + 0.3 * b + 0.2 * c;
                    let pick = pick::along(
                        &half,
                        Ray { origin: point + normal, direction: -normal },
                        Cull::None,
                    )
                    .unwrap();
                    assert!(matches!(pick.element, Element::Interior(_, Side::Front)), "{name}");
                    assert!(plane.value(pick.point).abs() < 1e-5, "{name}");
                    assert!(
                        (reading(&half, pick, "T") - temperature(pick.point)).abs() < 1e-9,
                        "{name}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_plane_between_two_layers_cuts_the_one_that_stays() {
    for mesh in cubes().map(Mesh::of) {
        for (sign, cell) in [(1.0, 5), (-1.0, 14)] {
            let half = cut(&mesh, Plane::new(DVec3::Z * sign, DVec3::Z));
            let ray = Ray { origin: dvec3(2.25, 1.5, 9.0 * sign), direction: DVec3::Z * -sign };
            let pick = pick::along(&half, ray, Cull::None).unwrap();
            assert_eq!((pick.cell, reading(&half, pick, "id")), (Some(cell), cell as f64));
            assert!((half.section_area() - 9.0).abs() < 1e-6);
            let on_cut =
                half.edges().segments.iter().filter(|edge| {
                    edge.vertices[0] >= half.interior.as_ref().unwrap().first_vertex
                });
            assert_eq!(on_cut.count(), 24);
        }
    }
}

#[test]
fn hidden_labels_lay_bare_the_walls_of_the_cells_that_stay() {
    let pieces = [(0, 0..18), (2, 18..27)].map(|(first, ids)| {
        let data = format!(
            "<CellData><DataArray type='Int32' Name='id'>{}</DataArray></CellData>",
            words(ids)
        );
        format!("<Piece Extent='0 3 0 3 {first} {}'>{data}</Piece>", 2 + first / 2)
    });
    let in_pieces = load(&format!(
        "<VTKFile type='ImageData'><ImageData>{}</ImageData></VTKFile>",
        pieces.concat()
    ));
    for scene in cubes().into_iter().chain([in_pieces]) {
        let options = FieldOptions {
            field: FieldChoice::Named("id".into()),
            hidden_labels: [0, 13, 26].into(),
            ..FieldOptions::default()
        };
        let mesh = Mesh::of(scene).with_field(&options).unwrap();
        assert!((enclosed(&mesh.without(Cutaway::default())) - 24.0).abs() < 1e-5);
        let half = cut(&mesh, Plane::new(DVec3::X, DVec3::X * 1.5));
        assert!((enclosed(&half) - 12.0).abs() < 1e-5 && (half.section_area() - 8.0).abs() < 1e-6);
    }
}

#[test]
fn a_hidden_group_and_a_placed_copy_are_cut_where_they_are() {
    let mut scene = load(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 0 0 3\n5 0 0 -6\n$EndNodes
$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 4 2 2 2 1 2 3 5\n$EndElements",
    );
    let [mut image, _] = cubes();
    image.transform(DAffine3::from_mat3_translation(
        DMat3::from_diagonal(dvec3(-1.0, 1.0, 2.0)),
        DVec3::X * -1.0,
    ));
    scene.append(&image);
    let hidden_parts = scene.parts.select("volume 2");
    let mesh = Mesh::of(scene);
    assert!(
        (enclosed(&mesh.without(Cutaway { hidden_parts: hidden_parts.clone(), section: None }))
            - 56.0)
            .abs()
            < 1e-4
    );
    let half =
        mesh.without(Cutaway { hidden_parts, section: Some(Plane::new(DVec3::Y, DVec3::Y)) });
    assert!((half.section_area() - 18.75).abs() < 1e-5);
}

#[test]
fn every_algorithm_colours_the_cut_as_it_does_a_face_in_the_same_place() {
    use crate::choice::Choice;
    let square = rows([&[0.0, 3.0], &[0.0, 3.0], &[1.25]]);
    let flat = Mesh::of(unstructured(&square, 8, &[vec![0, 1, 2, 3]]));
    let options = FieldOptions { range: Some([0.0, 18.0]), ..FieldOptions::default() };
    let camera = flat.scene.place_camera(Placement::default(), None, 1.0);
    let draw = |mesh: &Mesh, algorithm| {
        let (mesh, settings) =
            (&mesh.with_field(&options).unwrap(), &Settings { algorithm, ..Settings::default() });
        let spec = FrameSpec {
            mesh,
            camera: &camera,
            raster: Raster::square(40, 40),
            settings,
            overlays: &Default::default(),
        };
        let mut picture = Picture::default();
        Renderer::default().render(spec, &Progress::default(), &mut picture).unwrap();
        Vec::from_iter((12..28).flat_map(|y| {
            picture.pixels[y * 40 + 12..y * 40 + 28].iter().flat_map(|pixel| pixel.to_array())
        }))
    };
    let expected = draw(&flat, Algorithm::Zbuffer);
    for scene in cubes() {
        let half = cut(&Mesh::of(scene), Plane::new(DVec3::Z, DVec3::Z * 1.25));
        for &algorithm in Algorithm::ALL {
            let worst =
                draw(&half, algorithm).iter().zip(&expected).map(|(a, b)| a.abs_diff(*b)).max();
            assert!(worst <= Some(3), "{algorithm:?}: {worst:?}");
        }
    }
}
