//! Files of many blocks, where nothing may depend on where one ends.

use std::fmt::Write;

use super::*;
use crate::formats::input::BLOCK;

const TRIANGLES: usize = 20_000;

/// A ribbon, in which each vertex is used by three triangles in a row.
fn position(vertex: usize) -> DVec3 {
    dvec3(vertex as f64 * 0.25, (vertex % 2) as f64, -1.5)
}

fn coordinates(vertex: usize) -> String {
    position(vertex).to_array().map(|value| format!("{value:.4}")).join(" ")
}

fn corners(triangle: usize) -> [usize; 3] {
    [triangle, triangle + 1, triangle + 2]
}

#[track_caller]
fn load_ribbon(file: &[u8], place: impl Fn(u64) -> Place) -> Scene {
    assert!(file.len() > 2 * BLOCK);
    let scene = load_files(&[("ribbon", file)]);
    assert_eq!((scene.positions.len(), scene.faces.len()), (TRIANGLES + 2, TRIANGLES));
    for triangle in 0..TRIANGLES {
        assert!(scene.face_positions(triangle).eq(corners(triangle).map(position)), "{triangle}");
        assert_eq!(scene.source_map.place(triangle), Some(place(triangle as u64)));
    }
    scene
}

#[test]
fn obj_indices_parts_and_lines_carry_across_blocks() {
    for end in ["\n", "\r\n", "\r"] {
        let mut text = format!("v {}{end}v {}{end}", coordinates(0), coordinates(1));
        for triangle in 0..TRIANGLES {
            let (vertex, group) = (coordinates(triangle + 2), triangle / 7000);
            write!(
                text,
                "v {vertex}{end}vt {triangle} 1{end}g {group}{end}f -3/-1 \\{end}{} \\{end}-1{end}",
                triangle + 2
            )
            .unwrap();
        }
        let scene = load_ribbon(text.as_bytes(), |triangle| Place::Line(6 + 6 * triangle));
        assert!(
            (0..TRIANGLES).all(|face| at_corner(&scene, UV, face, 0).unwrap().x == face as f32)
        );
        assert_eq!([13_999, 14_000].map(|face| part(&scene, face)), [Some("1"), Some("2")]);
        assert_says(error(text + "v x"), &format!("model:{}: expected", 3 + 6 * TRIANGLES));
    }
}

#[test]
fn a_block_may_end_at_any_byte_of_a_continued_line() {
    let tail = "\r\nf 1 \\\r\n2 \\ \r\n3\r\nf 3 2 1\r\n";
    for inside in 0..tail.len() {
        let mut text = String::from("v 0 0 0\nv 1 0 0\nv 0 1 0\n#");
        text += &"-".repeat(BLOCK - inside - text.len());
        let scene = load(text + tail);
        assert_eq!(
            (faces(&scene).concat(), scene.source_map.place(1)),
            (vec![0, 1, 2, 2, 1, 0], Some(Place::Line(8)))
        );
    }
}

#[test]
fn stl_is_welded_across_blocks() {
    let mut text = String::from("solid\n");
    let mut binary = [&[0; 80][..], &(TRIANGLES as u32).to_le_bytes()].concat();
    for triangle in 0..TRIANGLES {
        let vertices = corners(triangle).map(|vertex| format!("vertex {}\n", coordinates(vertex)));
        write!(text, "facet\nouter loop\n{}endloop\nendfacet\n", vertices.concat()).unwrap();
        let points = corners(triangle).map(|vertex| position(vertex).as_vec3().to_array());
        let color = if triangle == 12_345 { 0xFC } else { 0 };
        binary.extend([&[0; 12][..], &floats(points.as_flattened()), &[0, color]].concat());
    }
    load_ribbon(text.as_bytes(), |triangle| Place::Line(2 + 7 * triangle));
    let scene = load_ribbon(&binary, |triangle| Place::Byte(84 + 50 * triangle));
    assert_eq!([12_344, 12_345].map(|face| face_color(&scene, face)), [None, Some(RED)]);
}

#[test]
fn ply_records_may_straddle_blocks() {
    let header = |format| {
        let vertices = format!(
            "element vertex {}\nproperty double x\nproperty double y\nproperty double z",
            TRIANGLES + 2
        );
        format!(
            "ply\nformat {format} 1.0\n{vertices}\nelement face {TRIANGLES}\nproperty list uchar int vertex_indices\nend_header\n"
        )
    };
    let (mut text, mut binary) = (header("ascii"), header("binary_big_endian").into_bytes());
    for vertex in 0..TRIANGLES + 2 {
        writeln!(text, "{}", coordinates(vertex)).unwrap();
        binary.extend(position(vertex).to_array().map(f64::to_be_bytes).as_flattened());
    }
    let first_face = binary.len() as u64;
    for [a, b, c] in (0..TRIANGLES).map(corners) {
        writeln!(text, "3 {a} {b} {c}").unwrap();
        binary.push(3);
        binary.extend([a, b, c].map(|vertex| (vertex as u32).to_be_bytes()).as_flattened());
    }
    load_ribbon(text.as_bytes(), |triangle| Place::Line(TRIANGLES as u64 + 12 + triangle));
    load_ribbon(&binary, |triangle| Place::Byte(first_face + 13 * triangle));
}
