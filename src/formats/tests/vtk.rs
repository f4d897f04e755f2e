use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::*;
use crate::checks;
use crate::fields::FieldColoring;
use crate::scene::attributes::Domain;
use crate::scene::warp::Warp;

fn legacy(body: &str) -> String {
    format!("# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET {body}\n")
}

fn xml(kind: &str, attributes: &str, body: &str) -> String {
    format!("<VTKFile type='{kind}'>\n<{kind} {attributes}>\n{body}\n</{kind}>\n</VTKFile>")
}

fn array(kind: &str, name: &str, values: &str) -> String {
    format!("<DataArray type='{kind}' Name='{name}' format='ascii'>{values}</DataArray>")
}

/// A row of unit cubes from `first` to `last` along x.
fn cubes(first: u32, last: u32, data: &str) -> String {
    xml("ImageData", "", &format!("<Piece Extent='{first} {last} 0 1 0 1'>{data}</Piece>"))
}

fn cell_data(kind: &str, name: &str, values: &str) -> String {
    format!("<CellData>{}</CellData>", array(kind, name, values))
}

pub(super) fn area_and_volume(scene: &Scene) -> (f64, Option<f64>) {
    let measures = checks::measure(scene, Default::default());
    let rounded = |value: f64| (value * 1e9).round() / 1e9;
    (rounded(measures.area), measures.volume.map(rounded))
}

const POLYDATA: &str = "POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 1 1 0
TRIANGLE_STRIPS 1 5\n4 0 1 2 3\nLINES 1 4\n3 0 1 3\nVERTICES 1 2\n1 2
CELL_DATA 3\nSCALARS order int 1\nLOOKUP_TABLE default\n1 2 3";

const BLOCKS: &str = "MULTIBLOCK\nCHILDREN 3\nCHILD 1 [left side]
# vtk DataFile Version 5.1\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\nENDCHILD
CHILD -1\nENDCHILD\nCHILD 3
# vtk DataFile Version 5.1\n\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 2 2 2
X_COORDINATES 2 float\n5 3\nY_COORDINATES 2 float\n0 1\nZ_COORDINATES 2 float\n0 1\nENDCHILD";

const ARRAYS: &str = "STRUCTURED_GRID\nFIELD FieldData 1\nTIME 1 1 double\n0.5\nDIMENSIONS 2 1 1
POINTS 2 float\n0 0 0 1 0 0\nMETADATA\nCOMPONENT_NAMES\n\nb\n\nINFORMATION 0\n
POINT_DATA 2\nFIELD FieldData 3\nwall%20heat#1 1 2 float\n1 nan\nNULL_ARRAY\nnames 1 2 string\na\n
NORMALS n float\n0 0 1 0 0 1\nTENSORS6 s float\n1 0 0 0 0 0 2 0 0 0 0 0\nSCALARS p double\n3 4
CELL_DATA 1\nSCALARS p bit\nLOOKUP_TABLE default\n1";

pub(super) fn specimens() -> Vec<Vec<u8>> {
    let hull = "UNSTRUCTURED_GRID\nPOINTS 4 int\n0 0 0 1 0 0 0 1 0 0 0 1\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n41";
    let texts = [POLYDATA, BLOCKS, ARRAYS, hull].map(legacy).into_iter();
    texts
        .chain([cubes(0, 2, &cell_data("UInt8", "vtkGhostType", "0 1"))])
        .map(String::into_bytes)
        .collect()
}

#[test]
fn every_encoding_keeps_the_field_and_none_may_be_cut_inside_a_section() {
    for path in pyramids() {
        let (name, bytes) = (path.to_str().unwrap(), std::fs::read(&path).unwrap());
        if ![".vtk", ".vtu", ".msh"].iter().any(|end| name.ends_with(end)) {
            continue;
        }
        let scene = load(&bytes);
        assert_eq!(
            (scene.cells.count, field(&scene, "T")),
            (1, vec![0.0, 0.0, 0.0, 0.0, 3.0]),
            "{name}"
        );
        assert_eq!(scene.default_field.as_deref(), Some("T"));
        // A last number with no line end after it cannot be told from one that is cut.
        let is_in_number =
            |length: usize| name.ends_with("text.vtk") && bytes[length].is_ascii_digit();
        for length in (0..bytes.trim_ascii_end().len()).filter(|&length| !is_in_number(length)) {
            // Where a file has no end mark, a cut between sections leaves a whole file.
            if let Ok(cut) = load_with(name, &bytes[..length], &LoadOptions::default()) {
                assert!(!name.ends_with(".vtu"), "{name} at {length}");
                assert!(
                    cut.fields().is_empty() || field(&cut, "T") == field(&scene, "T"),
                    "{name} at {length}"
                );
                assert_is_pyramid(&cut);
            }
        }
    }
}

#[test]
fn the_cells_of_polydata_count_from_its_vertices_to_its_strips() {
    let scene = load(legacy(POLYDATA));
    assert_eq!(faces(&scene), [[0, 1, 2], [2, 1, 3]]);
    assert_eq!((&scene.lines[..], scene.points.len()), (&[[0, 1], [1, 3]][..], 1));
    let (order, whole) = (scene.field("order").unwrap(), Default::default());
    assert_eq!(
        [order.at_vertex(2, whole), order.at_line(1, 1, whole), order.at_face(1, whole)],
        [1.0, 2.0, 3.0].map(Some)
    );
}

#[test]
fn arrays_keep_their_names_and_the_active_one_opens() {
    let scene = load(legacy(ARRAYS));
    assert_eq!(field_names(&scene), ["wall heat#1", "n", "s", "p", "p (cells)"]);
    assert_eq!((field(&scene, "s"), field(&scene, "p")), (vec![1.0, 2.0], vec![3.0, 4.0]));
    assert_eq!(scene.field("p (cells)").unwrap().domain(), Domain::Cell);
    assert_eq!(scene.default_field.as_deref(), Some("p"));
    assert_eq!(warnings(&scene), ["model: left out the array `names`, which is not numbers"]);
}

#[test]
fn normals_and_colours_are_no_field_to_open_with() {
    let triangle = "POLYDATA\nPOINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2";
    let scene =
        load(legacy(&format!("{triangle}\nPOINT_DATA 3\nNORMALS n float\n0 0 2 0 0 2 0 0 2")));
    assert_eq!((&scene.default_field, by_vertex(&scene, NORMAL)[0].z), (&None, 1.0));
    let scene = load(legacy(&format!("{triangle}\nCELL_DATA 1\nCOLOR_SCALARS c 3\n1 0 0")));
    assert_eq!((&scene.default_field, face_color(&scene, 0)), (&None, Some(RED)));
}

#[test]
fn the_default_scale_reaches_a_hot_spot_and_ignores_rounding() {
    let scale = |values: String| {
        let scene = load(cubes(0, 200, &cell_data("Float64", "T", &values)));
        let coloring =
            FieldColoring::new(&scene, &Default::default(), &Default::default()).unwrap().unwrap();
        [coloring.scale.min, coloring.scale.max]
    };
    assert_eq!(scale("1.5 2.5 ".repeat(99) + "2 900"), [1.5, 900.0]);
    assert_eq!(scale("0.1 0.10000000000000002 ".repeat(100)), [0.1, 0.1]);
}

#[test]
fn a_flat_mesh_opens_face_on_in_any_plane_and_with_any_axis_up() {
    use crate::camera::Axis;
    for (corners, toward) in [
        ("1 0 0 0 1 0", DVec3::Z),
        ("1 0 0 0 0 1", DVec3::NEG_Y),
        ("0 1 0 1 0 -1", dvec3(1.0, 0.0, 1.0).normalize()),
    ] {
        let scene = load(legacy(&format!(
            "POLYDATA\nPOINTS 3 float\n0 0 0 {corners}\nPOLYGONS 1 4\n3 0 1 2"
        )));
        for up in [None, Some(Axis::X), Some(Axis::Y), Some(Axis::Z)] {
            let forward = scene.place_camera(Default::default(), up, 1.0).basis()[2];
            assert!(forward.abs_diff_eq(-toward, 1e-9), "{corners} {up:?}: {forward}");
        }
    }
}

#[test]
fn ghosts_and_the_walls_between_pieces_are_not_drawn() {
    let ghosts = |values| cell_data("UInt8", "vtkGhostType", values);
    let whole = xml(
        "PImageData",
        "",
        "<Piece Source='p/0.vti'/><Piece Source='p/1.vti'/><Piece Source='p/2.vti'/>",
    );
    let empty = xml("ImageData", "", "<Piece Extent='0 -1 0 -1 0 -1'/>");
    let pieces = [cubes(0, 3, &ghosts("0 0 1")), cubes(1, 5, &ghosts("1 0 0 32")), empty];
    let files = [
        ("a.pvti", &whole),
        ("p/0.vti", &pieces[0]),
        ("p/1.vti", &pieces[1]),
        ("p/2.vti", &pieces[2]),
    ];
    let files = files.map(|(name, text)| (name, text.as_bytes()));
    let scene = load_files(&files);
    assert_eq!((area_and_volume(&scene), field_names(&scene)), ((18.0, Some(4.0)), vec![]));

    let folder = folder(&files[..3]);
    let loaded = load_file(&mut Loader::default(), folder.path().join("a.pvti"));
    assert_says(loaded.scene.unwrap_err(), "a.pvti:3: `p/2.vti` is missing");
    assert!(
        ["p/0.vti", "p/2.vti"]
            .iter()
            .all(|name| loaded.files.iter().any(|(path, _)| path.ends_with(name)))
    );
}

#[test]
fn blocks_are_parts_and_keep_their_walls() {
    let blocks = "<Block name='solid'><DataSet name='a' file='a.vti'/><DataSet index='1'/>
<Piece name='b'><DataSet file='b.vti'/><DataSet file='c.vti'/></Piece></Block>";
    let texts = [
        xml("vtkMultiBlockDataSet", "", blocks),
        cubes(0, 1, ""),
        cubes(1, 2, ""),
        cubes(2, 3, ""),
    ];
    let scene = load_files(&Vec::from_iter(
        ["all.vtm", "a.vti", "b.vti", "c.vti"].into_iter().zip(texts.iter().map(String::as_bytes)),
    ));
    assert_eq!((scene.faces.len(), part(&scene, 5), part(&scene, 6)), (16, Some("a"), Some("b")));
    assert_eq!(scene.parts.select("solid").len(), 3);

    let scene = load(legacy(BLOCKS));
    assert_eq!(scene.parts.names(), ["left side", "block 2"]);
    assert_eq!(checks::findings(&scene), []);
    assert_eq!(area_and_volume(&scene), (16.0, Some(3.0)));
}

#[test]
fn a_named_file_is_quoted_only_if_it_is_a_model_and_never_names_itself() {
    for (name, words) in [("secret", "secret: not a VTK file"), ("a.vtm", "includes itself")] {
        let blocks = xml("vtkMultiBlockDataSet", "", &format!("<DataSet file='{name}'/>"));
        let folder = folder(&[("a.vtm", blocks.as_bytes()), ("secret", b"<hunter2>")]);
        assert_says(
            load_file(&mut Loader::default(), folder.path().join("a.vtm")).scene.unwrap_err(),
            words,
        );
    }
}

#[test]
fn cells_that_share_no_nodes_still_have_one_surface() {
    let corners =
        |x: u32| (0..8).map(move |v| format!("{} {} {} ", x + (v & 1), v >> 1 & 1, v >> 2));
    let points = String::from_iter(corners(0).chain(corners(1)));
    let cells = "CELLS 2 18\n8 0 1 2 3 4 5 6 7\n8 8 9 10 11 12 13 14 15\nCELL_TYPES 2\n11 11";
    let scene = load(legacy(&format!("UNSTRUCTURED_GRID\nPOINTS 16 float\n{points}\n{cells}")));
    assert_eq!(area_and_volume(&scene), (10.0, Some(2.0)));
}

#[test]
fn an_image_keeps_only_the_vertices_of_its_surface() {
    let image = "Origin='1 0 0' Spacing='2 1 1' Direction='0 -1 0 1 0 0 0 0 1'";
    let scene = load(xml("ImageData", image, "<Piece Extent='10 40 0 30 0 30'/>"));
    assert_eq!((scene.cells.count, scene.positions.len()), (27_000, 31 * 31 * 31 - 29 * 29 * 29));
    let bounds = scene.bounds().unwrap();
    assert_eq!([bounds.min, bounds.max], [dvec3(-29.0, 20.0, 0.0), dvec3(1.0, 80.0, 30.0)]);
}

#[test]
fn polyhedra_of_the_older_xml_have_streams_of_faces() {
    let points = "<Points><DataArray type='Float32' NumberOfComponents='3'>-1 -1 0 1 -1 0 1 1 0 -1 1 0 0 0 3</DataArray></Points>";
    let arrays = [
        ("connectivity", "0 0 1 2 3 4"),
        ("offsets", "1 6"),
        ("types", "1 42"),
        ("faces", "5 4 0 1 2 3 3 0 1 4 3 1 2 4 3 2 3 4 3 0 3 4"),
        ("faceoffsets", "-1 22"),
    ];
    let cells = arrays.map(|(name, values)| array("Int64", name, values)).concat();
    let piece = format!(
        "<Piece NumberOfPoints='5' NumberOfCells='2'>{points}<Cells>{cells}</Cells></Piece>"
    );
    assert_is_pyramid(&load(xml("UnstructuredGrid", "", &piece)));
}

#[test]
fn binary_data_may_be_split_and_wrapped_in_any_way() {
    let values = Vec::from_iter((0..50_000).map(|value| value as f32));
    let (data, words) = (floats(&values), |sizes: &[usize]| {
        Vec::from_iter(sizes.iter().flat_map(|&size| (size as u32).to_le_bytes()))
    });
    let read = |compressor: &str, text: &str| {
        let array = format!(
            "<CellData><DataArray type='Float32' Name='v' format='binary'>{text}</DataArray></CellData>"
        );
        let file = xml("ImageData", "", &format!("<Piece Extent='0 50 0 50 0 20'>{array}</Piece>"));
        let scene = load(file.replace("<VTKFile", &format!("<VTKFile compressor='{compressor}'")));
        assert!(field(&scene, "v").into_iter().eq(values.iter().map(|&value| f64::from(value))));
    };
    let header = words(&[data.len()]);
    let together = STANDARD.encode([&header[..], &data].concat());
    read("", &together);
    read("", &(STANDARD.encode(&header) + &STANDARD.encode(&data)));
    read(
        "",
        &String::from_utf8(Vec::from_iter(together.as_bytes().chunks(75)).join(&b'\n')).unwrap(),
    );
    // The second size ends blocks inside numbers.
    for size in [40_000, 9_999, data.len()] {
        let blocks = Vec::from_iter(data.chunks(size).map(|block| {
            let mut encoder =
                flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(block).unwrap();
            encoder.finish().unwrap()
        }));
        let sizes = Vec::from_iter(
            [blocks.len(), size, data.len() % size].into_iter().chain(blocks.iter().map(Vec::len)),
        );
        read(
            "vtkZLibDataCompressor",
            &(STANDARD.encode(words(&sizes)) + &STANDARD.encode(blocks.concat())),
        );
    }
}

#[test]
fn errors_have_their_place_and_cause() {
    let grid = |rest: &str| legacy(&format!("UNSTRUCTURED_GRID\nPOINTS 2 float\n0 0 0\n{rest}"));
    let cases = [
        (grid("1 x 0"), "model:7: expected number 5 of 6, found `x`"),
        (grid("1 0 0"), "has no `CELLS`"),
        (
            grid("1 0 0\nCELLS 1 3\n2 0 2\nCELL_TYPES 1\n3"),
            "cell 1 names a node that is not among the 2",
        ),
        (
            grid("1 0 0\nCELLS 1 3\n2 0 1\nCELL_TYPES 1\n10"),
            "cell 1 has 2 nodes, and its type needs 4",
        ),
        (grid("1 0 0\nCELS"), "model:8: expected a keyword, found `CELS`"),
        (
            cubes(0, 2, &cell_data("Int32", "v", "\n1")),
            "model:4: in the array `v`: expected number 2 of 2, found the end of the array",
        ),
        (xml("Table", "", ""), "has the type `Table`"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 9000 9000 9000"), "is too large"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 1500 1500 1500"), "--max-data"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 9000 9000 2"), "--max-triangles"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 9000 9000 1"), "--max-vertices"),
    ];
    for (file, words) in cases {
        assert_says(error(file), words);
    }
}

#[test]
fn a_warp_moves_the_nodes_by_flag_and_in_a_scene_file() {
    let beam = include_bytes!("../../../scenes/beam.vtk");
    let warped = |field: &str| {
        let warp = Some(Warp { field: field.into(), scale: 50.0 });
        load_with("beam", beam, &LoadOptions { warp, ..LoadOptions::default() })
    };
    assert!((warped("displacement").unwrap().bounds().unwrap().min.z + 4.0).abs() < 1e-6);
    assert_says(warped("temperature").unwrap_err(), "to warp by; the file has displacement");
    let object = "[[object]]\ntype = 'model'\npath = 'b.vtk'\nwarp = 'displacement'\nwarp_scale = 50\nfield = 'temperature'\nrotate = [180, 0, 0]";
    let scene = load_files(&[("a.toml", object.as_bytes()), ("b.vtk", beam)]);
    assert!((scene.bounds().unwrap().max.z - 4.0).abs() < 1e-6);
    assert_eq!(scene.default_field.as_deref(), Some("temperature"));
}
