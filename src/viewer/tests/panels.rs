//! These tests read the panels and the help.

use super::*;

#[test]
fn the_painter_explains_the_cycle_of_planks_in_a_small_terminal() {
    let mut planks = Driver::open(vec![scene_file::built_in("gallery:planks").unwrap().unwrap()]);
    planks.send(Event::Screen(Size::new(80, 24), LOOK));
    planks.press("at").shows("A cycle: ").shows("is split along");
    let order = planks.state.frame.as_ref().unwrap().pass.report.order.clone().unwrap();
    let [split] = &order.splits[..] else { panic!("not one split") };
    assert_eq!(order.faces.iter().filter(|&&face| face == split.face).count(), 2);
    // The scene's own tests show by rays that each plank covers the next.
    assert!([[0, 1, 2], [1, 2, 0], [2, 0, 1]].iter().any(|cycle| split.cycle == cycle), "{split}");
}

#[test]
fn stepping_paints_one_more_face_each_time_and_plays_to_the_end() {
    let mut cube = Driver::of("cube.obj", CUBE);
    cube.press("at").shows("step 1 of 6").press("..,").shows("step 2 of 6").press(" ");
    while cube.state.tick_interval().is_some() {
        cube.send(Event::Tick(Duration::ZERO));
    }
    cube.shows("step 6 of 6");
}

#[test]
fn a_large_count_is_shown_whole_at_every_width() {
    let mut cube = Driver::of("cube.obj", CUBE);
    for width in [80, 120, 170, 200, 250] {
        cube.send(Event::Screen(Size::new(width, 30), LOOK));
        cube.state.frame.as_mut().unwrap().pass.report.counts[1].1 = 12_345_678_901;
        cube.send(Event::Input(Input::FocusGained));
        cube.shows("depth tests 12,345,678,901");
    }
}

#[test]
fn the_face_table_keeps_its_columns_and_its_scale_at_every_width() {
    let mut house = Driver::of("house.txt", HOUSE);
    let mut slanted = Driver::of("a.obj", "v 0 0 0.2\nv 0.003 0 0.204\nv 0 0.001 0.2\nf 1 2 3\n");
    for width in [80, 100, 120, 200] {
        house.send(Event::Screen(Size::new(width, 50), LOOK));
        slanted.send(Event::Screen(Size::new(width, 50), LOOK));
        let text = house.shows("unscaled").text();
        let rows = text.lines().skip_while(|line| !line.contains("Faces")).skip(1).take(15);
        let rows =
            Vec::from_iter(rows.map(|row| {
                String::from_iter(row.chars().skip(house.state.layout().side.x.into()))
            }));
        for variable in ['x', 'y', 'z'] {
            let columns = Vec::from_iter(rows.iter().filter_map(|row| row.find(variable)));
            assert!(columns.len() > 3 && columns.iter().all(|&at| at == columns[0]), "{text}");
        }
        assert!(rows.concat().replace(' ', "").contains("10.5y+17.5z-157.5"), "{text}");
        let text = slanted.shows("unit normals").text().replace([' ', '0'], "");
        assert!(text.contains("-.8x+.6z-.12"), "{text}");
    }
}

#[test]
fn the_help_shows_the_keys_that_apply_in_eighty_columns() {
    let help_for = |text: &str| {
        let mut driver = Driver::of("model", text);
        driver.send(Event::Screen(Size::new(80, 24), LOOK));
        let pages = String::from_iter(["?", "j", "j", "j"].map(|key| driver.press(key).text()));
        for group in GROUPS {
            for binding in group.bindings.iter().filter(|it| driver.state.offers(group.context, it))
            {
                assert!(
                    pages.contains(&format!("{:<12}{}", binding.label, binding.help)),
                    "{}",
                    binding.help
                );
            }
        }
        pages
    };
    let pages = [CUBE, "v 0 0 0\nv 1 1 1\n", animation::TRIANGLE].map(help_for);
    for (line, expected) in [
        ("orbit by 5°", [true, true, true]),
        ("next, previous face", [true, false, true]),
        ("larger, smaller points", [false, true, false]),
        ("next, previous animation", [false, false, true]),
        ("Space       spin", [true, true, false]),
        ("warp by a vector", [false, false, false]),
        ("next, previous file", [false, false, false]),
    ] {
        assert_eq!(pages.each_ref().map(|pages| pages.contains(line)), expected, "{line}");
    }
    let bindings = GROUPS.iter().flat_map(|group| group.bindings);
    assert!(bindings.map(|binding| binding.help.chars().count()).all(|width| width <= 25));
}

#[test]
fn coloured_text_can_be_read_on_white_and_on_black_if_the_background_is_unknown() {
    let mut house = Driver::of("house.txt", HOUSE);
    let side = house.press("]").state.layout().picture.right();
    let cells = house.screen.area.positions().filter(|cell| cell.x > side);
    let colors = std::collections::HashSet::<_>::from_iter(cells.map(|cell| house.screen[cell].fg));
    assert!(colors.len() >= 3, "{colors:?}");
    for color in colors {
        let ratatui::style::Color::Rgb(r, g, b) = color else {
            assert!(!["Cyan", "Green", "Yellow"].contains(&color.to_string().as_str()));
            continue;
        };
        // WCAG's contrast is the ratio of the luminances, each raised by 0.05.
        let luminance = crate::color::Rgba::opaque(r, g, b).luminance() + 0.05;
        assert!(1.05 / luminance > 3.0 && luminance / 0.05 > 3.0, "{color:?}");
    }
}
