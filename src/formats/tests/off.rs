use super::*;

const BODY: &str = "0 0 0\n1 0 0\n0 1 0\n3 0 1 2";

#[test]
fn the_counts_may_stand_anywhere_and_the_keyword_may_be_missing() {
    for header in [
        "OFF\n3 1 0",
        "OFF 3 1 3",
        "OFF3 1 0",
        "3 1 0",
        "# a\n\noff\n# b\n3 1",
        "OFF\n3\n1\n0",
        "nOFF\n3\n3 1 0",
    ] {
        let scene = load(format!("{header}\n{BODY}"));
        assert_eq!((scene.format, outlines(&scene)), ("off", vec![TRIANGLE.to_vec()]), "{header}");
    }
    assert_eq!(outlines(&load(format!("OFF 3 1 0 {}", BODY.replace('\n', " ")))), [TRIANGLE]);
}

#[test]
fn the_keywords_letters_say_what_a_vertex_has() {
    let full = load("STCNOFF\n1 0 0\n1 2 3  0 0 2  255 0 0 255  .5 .25");
    assert_eq!((by_vertex(&full, NORMAL)[0], by_vertex(&full, COLOR)[0]), (glam::Vec3::Z, RED));
    assert_eq!(by_vertex(&full, UV), [Vec2::new(0.5, 0.25)]);
    assert!(load("NOFF\n1 0 0\n1 2 3 1 0 0").attribute(COLOR).is_empty());
    assert_eq!(by_vertex(&load("OFF\n1 0 0\n1 2 3 1 0 0"), COLOR), [RED]);
    assert_eq!(load("4OFF\n1 0 0\n2 4 6 2").positions, [dvec3(1.0, 2.0, 3.0)]);
}

#[test]
fn a_colour_is_integers_fractions_or_an_index() {
    for color in ["0 0 255", "0 0 255 255", "0.0 0.0 1.0", "0 0 1 1"] {
        assert_eq!(face_color(&load(format!("OFF\n3 1 0\n{BODY} {color}")), 0), Some(BLUE));
    }
    let scene = load(format!("OFF\n3 4 0\n{BODY} 7\n3 0 1 2 8\n3 0 1 2 7\n3 0 1 2"));
    let [first, second, third, bare] = [0, 1, 2, 3].map(|face| face_color(&scene, face));
    assert!(first.is_some() && first == third && first != second && bare.is_none());
}

#[test]
fn faces_of_one_and_two_vertices_are_points_and_lines() {
    let scene = load(format!("OFF\n3 3 0\n{BODY}\n2 0 2\n1 1"));
    assert_eq!(scene.lines, [[0, 2]]);
    assert_eq!(scene.points, [1]);
}

#[test]
fn binary_comes_in_either_byte_order_with_or_without_colours() {
    let one = 1_f32.to_bits();
    for order in [u32::to_be_bytes, u32::to_le_bytes] {
        for (color, expected) in [(&[][..], None), (&[0], None), (&[3, one, 0, 0], Some(RED))] {
            let face = [&[3, 0, 1, 2], color].concat();
            let words = [&[3, 2, 0, 0, 0, 0, one, 0, 0, 0, one, 0][..], &face, &face].concat();
            let scene = load(Vec::from_iter(
                b"OFF BINARY\n".iter().copied().chain(words.into_iter().flat_map(order)),
            ));
            assert_eq!(
                (outlines(&scene), face_color(&scene, 1)),
                (vec![TRIANGLE.to_vec(); 2], expected)
            );
        }
    }
}

#[test]
fn each_error_is_named_with_its_line() {
    for (text, message) in [
        (format!("OFF\n3 2 0\n{BODY}"), "model:6: the file ends after 1 of its 2 faces"),
        (format!("OFF\n3 2 0\n{BODY}\n3 1 2 3"), "model:7: vertex index 3 is out of range"),
        (format!("OFF\n3 3 0\n{BODY}\n3 1 2\n2 0 1"), "model:7: this face lists fewer vertices"),
        ("OFF\n4000000000 1 0\n0 0 0".into(), "model:3: the file ends after 1 of its 4000000000"),
        ("nOFF\n4\n1 0 0".into(), "model:2: only three dimensions"),
    ] {
        assert_says(error(text), message);
    }
}
