//! Point clouds in each format, and the fields of PLY.

use laz::{LazItemRecordBuilder, LazVlrBuilder};

use super::*;
use crate::formats::input::panics;
use crate::formats::{Storage, models_in};

const POINTS: [DVec3; 2] = [dvec3(1.0, 2.0, 3.0), dvec3(4.5, 5.0, -6.0)];
const SURVEY: DVec3 = dvec3(500_000.0, 4_649_776.0, 0.0);

fn named(name: &str, bytes: impl AsRef<[u8]>) -> Result<Scene, Diagnostic> {
    load_with(name, bytes.as_ref(), &LoadOptions::default())
}

/// Point i is at (i, 2i, −i) mm from `SURVEY`, with intensity i, class i mod 7 and a height of i / 2.
/// The format is 3 or 7, and `full` is the level of its red.
fn las(format: u8, count: u16, full: u16, chunk_size: Option<u32>) -> Vec<u8> {
    let mut points = Vec::new();
    for i in 0..count {
        points.extend([1, 2, -1].iter().flat_map(|step| (step * i32::from(i)).to_le_bytes()));
        points.extend(i.to_le_bytes());
        let class = (i % 7) as u8;
        if format == 3 {
            points.extend([2 | 3 << 3, class | 0x80, 0xFB, 0, 0, 0]);
        } else {
            points.extend([2 | 3 << 4, 4, class, 0, 0, 0, 0, 0]);
        }
        points.extend(0.25_f64.to_le_bytes());
        points.extend([full, 0, 0, i].iter().flat_map(|level| level.to_le_bytes()));
    }
    let record = |user: &[u8], id: u16, contents: &[u8]| {
        let mut head = [0; 54];
        head[2..2 + user.len()].copy_from_slice(user);
        head[18..20].copy_from_slice(&id.to_le_bytes());
        head[20..22].copy_from_slice(&(contents.len() as u16).to_le_bytes());
        [&head, contents].concat()
    };
    let mut extra = [0; 192];
    extra[2..10].copy_from_slice(b"\x03\x08height");
    extra[112..120].copy_from_slice(&0.5_f64.to_le_bytes());
    let mut records = record(b"LASF_Spec", 4, &extra);
    let laszip = chunk_size.map(|size| {
        let items = LazItemRecordBuilder::default_for_point_format_id(format, 2).unwrap();
        let (laszip, mut contents) =
            (LazVlrBuilder::new(items).with_fixed_chunk_size(size).build(), Vec::new());
        laszip.write_to(&mut contents).unwrap();
        records.extend(record(b"laszip encoded", 22204, &contents));
        laszip
    });
    let mut file = vec![0; 375];
    let mut put = |at: usize, bytes: &[u8]| file[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, 4]);
    put(94, &375_u16.to_le_bytes());
    put(96, &(375 + records.len() as u32).to_le_bytes());
    put(100, &[1 + u8::from(laszip.is_some())]);
    put(104, &[format | u8::from(laszip.is_some()) << 7, if format == 3 { 36 } else { 38 }]);
    put(if format == 3 { 107 } else { 247 }, &count.to_le_bytes());
    for axis in 0..3 {
        put(131 + 8 * axis, &0.001_f64.to_le_bytes());
        put(155 + 8 * axis, &SURVEY[axis].to_le_bytes());
    }
    let mut file = Cursor::new([file, records].concat());
    file.set_position(file.get_ref().len() as u64);
    match laszip {
        Some(laszip) => laz::compress_buffer(&mut file, &points, laszip).unwrap(),
        None => file.write_all(&points).unwrap(),
    }
    file.into_inner()
}

/// `POINTS` in red and blue with a missing point between them, in each encoding.
fn pcds() -> [Vec<u8>; 3] {
    let header = |encoding: &str| {
        format!(
            "# .PCD v0.7\nVERSION 0.7\nFIELDS X Y Z rgb ring\nSIZE 4 4 4 4 1\nTYPE F F F F U\n\
             COUNT 1 1 1 1 1\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA {encoding}\n"
        )
        .into_bytes()
    };
    let (red, blue, nan) = (f32::from_bits(0xFF_0000), f32::from_bits(0xFF), f32::NAN);
    let rows = [[1.0, 2.0, 3.0, red], [nan, nan, nan, 0.0], [4.5, 5.0, -6.0, blue]];
    let text = format!("1 2 3 {red:e} 7\nnan nan nan 0 7\n4.5 5 -6 255 7\n");
    let binary = Vec::from_iter(rows.iter().flat_map(|row| [floats(row), vec![7]].concat()));
    let mut packed = Vec::new();
    for column in 0..4 {
        packed.push(11);
        packed.extend(floats(&rows.map(|row| row[column])));
    }
    packed.extend([2, 7, 7, 7]);
    let sizes = [packed.len() as u32, 51].map(u32::to_le_bytes).concat();
    [
        [header("ascii"), text.into()].concat(),
        [header("binary"), binary].concat(),
        [header("binary_compressed"), sizes, packed].concat(),
    ]
}

fn structured() -> Vec<u8> {
    let data = [floats(&[1.0, 2.0, 3.0]), vec![0, 0, 1], floats(&[4.5, 5.0, -6.0]), vec![0, 1, 0]]
        .concat();
    npy("[('xyz', '<f4', (3,)), ('', '|V1'), ('label', '>i2')]", "(2,)", false, &data)
}

/// Small files of every kind, for the tests of damage.
pub(super) fn specimens() -> Vec<Vec<u8>> {
    let mut all = vec![
        las(3, 3, 255, None),
        las(3, 3, 255, Some(2)),
        las(7, 3, 255, Some(2)),
        structured(),
        npy("'<f4'", "(2, 3)", true, &floats(&[1.0, 4.5, 2.0, 5.0, 3.0, -6.0])),
        b"2\n1 2 3 0.5 255 0 0\n4.5 5 -6 1 0 0 255\n".into(),
        b"\"id\";X;Y;Z\n1;1;2;3\n2;4,5;5;-6\n".into(),
    ];
    all.extend(pcds());
    all
}

#[test]
fn one_cloud_is_the_same_in_every_format() {
    let paths = models_in(&Storage::default(), &data("clouds")).unwrap();
    assert_eq!(paths.len(), 8);
    let exact = load(sample("clouds/cloud.npy")).positions;
    for path in paths {
        let scene = load_file(&mut Loader::default(), path).scene.unwrap();
        assert_eq!((scene.points.len(), &scene.warnings[..]), (200, &[][..]), "{}", scene.name);
        assert!(scene.positions.iter().zip(exact.iter()).all(|(a, b)| a.abs_diff_eq(b, 1e-3)));
        let has_colors =
            ["fortran.npy", ".xyz", ".pts"].iter().any(|end| scene.name.ends_with(end));
        assert_eq!(
            by_vertex(&scene, COLOR).len(),
            if has_colors { 200 } else { 0 },
            "{}",
            scene.name
        );
        let default = match Path::new(&scene.name).extension().unwrap().to_str().unwrap() {
            "npz" | "csv" => Some("label"),
            "bin" => Some("intensity"),
            "npy" if !has_colors => Some("z"),
            _ => None,
        };
        assert_eq!(scene.default_field.as_deref(), default, "{}", scene.name);
    }
}

#[test]
fn las_keeps_survey_coordinates_fields_and_colours_of_either_depth() {
    for (format, full, chunk_size) in
        [(3, 255, None), (7, 65535, None), (3, 65535, Some(70)), (7, 255, Some(70))]
    {
        let scene = load(las(format, 300, full, chunk_size));
        let each = |value: fn(f64) -> f64| Vec::from_iter((0..300).map(f64::from).map(value));
        assert_eq!(scene.positions.get(299), dvec3(299.0, 598.0, -299.0) * 0.001 + SURVEY);
        assert_eq!(field(&scene, "intensity"), each(|i| i));
        assert_eq!(field(&scene, "classification"), each(|i| i % 7.0));
        assert_eq!(field(&scene, "height"), each(|i| i / 2.0));
        for (name, value) in [
            ("return_number", 2.0),
            ("number_of_returns", 3.0),
            ("withheld", 1.0),
            ("gps_time", 0.25),
        ] {
            assert_eq!(field(&scene, name), [value; 300], "{name}");
        }
        assert_eq!(by_vertex(&scene, COLOR), [RED; 300]);
        assert_eq!(scene.warnings, []);
    }
    let colorless = load(las(3, 300, 0, None));
    assert_eq!(colorless.default_field.as_deref(), Some("classification"));
    let coloring =
        crate::fields::FieldColoring::new(&colorless, &Default::default(), &Default::default());
    let coloring = coloring.unwrap().unwrap();
    assert_eq!(
        [2, 6, 99].map(|class| coloring.label_text(class)),
        ["2 ground", "6 building", "99"]
    );
    assert_eq!(field(&colorless, "scan_angle_rank")[0], -5.0);
}

#[test]
fn a_las_file_that_is_cut_short_says_where() {
    assert_says(
        error(&las(3, 9, 0, None)[..700]),
        "byte 700: the file ends after 2 of the 9 points",
    );
    assert_says(error(&las(3, 9, 0, Some(5))[..800]), "byte 800: the file ends before");
}

#[test]
fn a_decoder_that_panics_gives_no_result() {
    assert_eq!(panics::catch(|| Vec::<u8>::new().remove(0)), None);
    assert!(!panics::panic_is_caught());
}

#[test]
fn pcd_is_the_same_in_each_encoding() {
    for bytes in pcds() {
        let scene = load(bytes);
        assert_eq!(scene.points, [0, 2]);
        assert_eq!([0, 2].map(|vertex| scene.positions.get(vertex)), POINTS);
        assert_eq!(by_vertex(&scene, COLOR), [RED, Rgba::opaque(0, 0, 0), BLUE]);
        assert_eq!(field(&scene, "ring"), [7.0; 3]);
    }
    assert_eq!(load("COLUMNS x y z\nPOINTS 2\nDATA ascii\n1 2 3\n4.5 5 -6").positions, POINTS);
    assert_says(
        error("FIELDS x y z\nPOINTS 2\nDATA ascii\n1 2 3\n4 5\n"),
        "model:5: expected a number",
    );
}

#[test]
fn an_lzf_copy_may_overlap_itself() {
    let header = b"FIELDS x y z\nPOINTS 2\nDATA binary_compressed\n\x08\0\0\0\x18\0\0\0\x03";
    let scene = load([&header[..], &floats(&[1.5]), &[7 << 5, 11, 3]].concat());
    assert_eq!(scene.positions, [DVec3::splat(1.5); 2]);
}

#[test]
fn a_table_may_have_any_separator_title_count_or_header() {
    for text in [
        "1 2 3\n4.5 5 -6",
        "1\t2\t3\r\n\r\n4,5\t5\t-6\r\n",
        "1,2,3,\n4.5,5,-6,\n",
        "1;2;3\r4,5;5;-6\r",
        "2\n1 2 3\n4.5 5 -6\n",
        "Scan of 3 May 2024 at 12\n1 2 3\n4.5 5 -6\n",
        "//X,Y,Z\n1, 2, 3\n4.5, 5, -6 # last, at least\n",
        "# z y x\n3 2 1\n-6 5 4.5\n",
        "\"X (m)\",\"Y (m)\",\"Z (m)\"\n\"1\",\"2\",\"3\"\n\"4,5\",\"5\",\"-6\"\n",
    ] {
        for name in ["a", "a.xyz", "a.txt"] {
            let scene = named(name, text).unwrap();
            assert_eq!(scene.positions, POINTS, "{name}: {text}");
            assert_eq!(scene.warnings, [], "{name}: {text}");
        }
    }
}

#[test]
fn a_table_names_its_faults_and_what_it_leaves_out() {
    assert_says(
        named("a.xyz", "1 2 3\n4 5\n").unwrap_err(),
        "a.xyz:2: expected 3 columns, found 2",
    );
    assert_says(
        named("a.csv", "x,y,z\n1,2,3\n4,five,6\n").unwrap_err(),
        "a.csv:3: expected a number in column 2",
    );
    let scene = named("a.csv", "name,x,y,z,t\nwell,1,2,3,\n\"a, b\",4.5,5,-6,8\n").unwrap();
    assert_eq!(scene.positions, POINTS);
    assert!(field(&scene, "t")[0].is_nan());
    assert_eq!(warnings(&scene), ["a.csv:2: left out column `name`, which holds text"]);
    assert_says(&named("a.pts", "3\n1 2 3\n").unwrap().warnings[0], "declares 3 points, but has 1");
}

#[test]
fn a_spreadsheets_extra_rows_and_a_typo_do_not_shift_the_columns() {
    let scene = named("a.csv", "sep=;\nid;x;y;z\n-;m;m;m\n7;1;2;3\n;;;\n8;4,5;5;-6\n").unwrap();
    assert_eq!(scene.positions, POINTS);
    assert_eq!(scene.warnings, []);
    let typo = named("a.csv", "id,x,y,z\n7,#REF!,2,3\n8,4,5,6\n9,7,8,9\n").unwrap_err();
    assert_says(typo, "a.csv:2: expected a number in column 2");
}

#[test]
fn columns_with_no_names_are_told_by_their_values() {
    let kinds = |row: &str| {
        let scene = named("a.xyz", format!("1 2 3 {row}")).unwrap();
        (by_vertex(&scene, COLOR), by_vertex(&scene, NORMAL).len(), field_names(&scene).join(" "))
    };
    assert_eq!(kinds("0.5"), (vec![], 0, "intensity".into()));
    assert_eq!(kinds("0 0.6 -0.8"), (vec![], 1, String::new()));
    assert_eq!(kinds("255 0 0 12"), (vec![RED], 0, "label".into()));
    assert_eq!(kinds("90 0 0 255"), (vec![BLUE], 0, "intensity".into()));
}

#[test]
fn numpy_arrays_may_lie_either_way_or_be_structured_but_never_pickled() {
    let scene = load(structured());
    assert_eq!(scene.positions, POINTS);
    assert_eq!(field(&scene, "label"), [1.0, 256.0]);
    let numbers = floats(&Vec::from_iter((0..60_u8).map(f32::from)));
    for (shape, is_fortran, second) in [
        ("(20, 3)", false, [3.0, 4.0, 5.0]),
        ("(20, 3)", true, [1.0, 21.0, 41.0]),
        ("(3, 20)", false, [1.0, 21.0, 41.0]),
        ("(3, 20)", true, [3.0, 4.0, 5.0]),
        ("(4, 5, 3)", false, [3.0, 4.0, 5.0]),
    ] {
        let positions = load(npy("'<f4'", shape, is_fortran, &numbers)).positions;
        assert_eq!((positions.len(), positions.get(1).to_array()), (20, second));
    }
    let pickled = npy("'|O'", "(2, 3)", false, b"\x80\x04.");
    assert_says(error(&pickled), "pickled");
    let points = npy("'<f4'", "(20, 3)", false, &numbers);
    let scene = load(zip(&[("meta.npy", &pickled), ("flow.npy", &points), ("xyz.npy", &points)]));
    assert_eq!(scene.field("flow").unwrap().components(), 3);
    assert_says(&scene.warnings[0], "left out `meta`");
}

#[test]
fn ply_properties_become_fields_by_either_path() {
    const COUNT: u32 = 40_000;
    let header = |encoding: &str| {
        format!(
            "ply\nformat {encoding} 1.0\nelement vertex {COUNT}\nproperty double x\nproperty float y\n\
             property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n\
             property uint Serial\nproperty float t\nelement face 1\n\
             property list uchar uchar vertex_indices\nproperty short quality\nend_header\n"
        )
        .into_bytes()
    };
    // Only later blocks need double precision, and more than 16 bits.
    let x = |i: u32| if i < 30_000 { f64::from(i) } else { f64::from(i) + 0.1 };
    let (mut text, mut binary) = (header("ascii"), header("binary_big_endian"));
    for i in 0..COUNT {
        writeln!(text, "{} 1 2 255 0 0 {} 0.5", x(i), 2 * i).unwrap();
        binary.extend(x(i).to_be_bytes());
        binary.extend([1.0, 2.0].map(f32::to_be_bytes).concat());
        binary.extend([255, 0, 0]);
        binary.extend([(2 * i).to_be_bytes(), 0.5_f32.to_be_bytes()].concat());
    }
    text.extend(b"3 0 1 2 -2\n");
    binary.extend([3, 0, 1, 2, 0xFF, 0xFE]);
    for scene in [load(text), load(binary)] {
        assert!(scene.positions.iter().eq((0..COUNT).map(|i| dvec3(x(i), 1.0, 2.0))));
        assert_eq!(field_names(&scene), ["Serial", "t", "quality"]);
        assert!(field(&scene, "Serial").into_iter().eq((0..COUNT).map(|i| f64::from(2 * i))));
        assert_eq!(field(&scene, "quality"), [-2.0]);
        assert_eq!(by_vertex(&scene, COLOR), vec![RED; COUNT as usize]);
        assert_eq!((scene.default_field, scene.warnings), (None, vec![]));
    }
}

#[test]
fn clouds_keep_to_the_limit_on_points_and_not_that_on_a_meshs_vertices() {
    for bytes in specimens().into_iter().chain([sample("clouds/cloud-labels.ply")]) {
        let under =
            |limits| load_with("a", &bytes, &LoadOptions { limits, ..LoadOptions::default() });
        assert_says(
            under(Limits { max_points: 1, ..Limits::default() }).unwrap_err(),
            "--max-vertices",
        );
        assert!(under(Limits { max_vertices: 1, ..Limits::default() }).is_ok());
    }
}

#[test]
fn a_field_of_zeros_takes_no_memory_until_it_has_a_value() {
    use crate::formats::cloud::{Cloud, Layout};
    use crate::formats::column::Column;
    let names = ["x", "y", "z", "late", "never"].map(|name| (name, 1));
    let layout = Layout { omits_zeros: true, ..Layout::by_names(&names).unwrap() };
    let mut cloud = Cloud::default();
    for late in [0, 9, 0] {
        let columns = [1, 2, 3, late, 0].map(|value| Column::U8(vec![value]));
        cloud.append(&layout, Cloud::of(&layout, columns.into()).unwrap()).unwrap();
    }
    let scene = cloud.into_scene(&layout).unwrap();
    assert_eq!((field_names(&scene), field(&scene, "late")), (vec!["late"], vec![0.0, 9.0, 0.0]));
    assert_says(&scene.warnings[0], "`never`");
}

#[test]
fn a_pts_file_has_its_intensity_before_its_colours_even_if_gzipped() {
    // So dark a blue could be a label, and only the extension says that it is not.
    let text = b"0.5 0 0 90 200 100 10\n1.5 2 0 70 50 150 20\n";
    for (name, bytes) in [("scan.pts", text.to_vec()), ("scan.pts.gz", gzip(text))] {
        let scene = load_with(name, &bytes, &LoadOptions::default()).unwrap();
        let colors = [Rgba::opaque(200, 100, 10), Rgba::opaque(50, 150, 20)];
        assert_eq!(by_vertex(&scene, COLOR), colors, "{name}");
        assert_eq!(field(&scene, "intensity"), [90.0, 70.0], "{name}");
    }
}
