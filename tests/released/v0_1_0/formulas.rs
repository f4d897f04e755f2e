//! Every operator, constant and function of a scene file's formulas keeps its value.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, FRAC_PI_6, PI, TAU};

use super::folder::Folder;
use super::json::{list, number};

const FORMULAS: &[(&str, f64)] = &[
    ("1 + 2 * (3 - 5)", -3.0),
    ("1/2", 0.5),
    ("1.5e1", 15.0),
    ("-2^2", -4.0),
    ("2^3^2", 512.0),
    ("2**3", 8.0),
    ("pi", PI),
    ("tau", TAU),
    ("e", E),
    ("sin(pi/6)", 0.5),
    ("cos(pi/3)", 0.5),
    ("tan(pi/4)", 1.0),
    ("sign(sin(pi)) + 2 * sign(cos(pi/2))", 0.0),
    ("asin(0.5)", FRAC_PI_6),
    ("acos(0)", FRAC_PI_2),
    ("atan(1)", FRAC_PI_4),
    ("atan2(1, 0)", FRAC_PI_2),
    ("sinh(ln(2))", 0.75),
    ("cosh(ln(2))", 1.25),
    ("tanh(ln(2))", 0.6),
    ("exp(asinh(0.75))", 2.0),
    ("exp(acosh(1.25))", 2.0),
    ("exp(atanh(0.6))", 2.0),
    ("exp(1)", E),
    ("ln(e^3)", 3.0),
    ("log2(8)", 3.0),
    ("log10(100)", 2.0),
    ("sqrt(9)", 3.0),
    ("cbrt(-8)", -2.0),
    ("pow(2, 5)", 32.0),
    ("abs(-3)", 3.0),
    ("sign(-3)", -1.0),
    ("floor(-1.5)", -2.0),
    ("ceil(1.25)", 2.0),
    ("round(1.75) + round(1.25)", 3.0),
    ("mod(7, 4)", 3.0),
    ("mod(-1, 4)", 3.0),
    ("min(3, 1, 2)", 1.0),
    ("max(1, 3, 2)", 3.0),
    ("hypot(2, 3, 6)", 7.0),
    ("7 − 2 × 3 · 4 ÷ 8", 4.0),
    ("2π", TAU),
    ("τ", TAU),
    ("2² + 3³", 31.0),
    ("√(16)", 4.0),
];

/// A triangle at the height h has the plane z − h = 0, so `faces` reports each formula's value.
fn values<'a>(head: &str, formulas: impl Iterator<Item = &'a str>) -> Vec<f64> {
    let mut scene = format!("version = 1\n{head}\n");
    for formula in formulas {
        scene += "[[object]]\ntype = 'polygon'\nvertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\n";
        scene += &format!("translate = [0, 0, '{formula}']\n");
    }
    let folder = Folder::new();
    folder.write("formulas.toml", scene);
    let listing = folder.json("faces formulas.toml --size 8x8");
    list(&listing["faces"]).iter().map(|face| -number(&face["plane"][3])).collect()
}

#[test]
fn every_formula_keeps_its_value() {
    let values = values("", FORMULAS.iter().map(|(formula, _)| *formula));
    assert_eq!(values.len(), FORMULAS.len());
    for ((formula, expected), value) in FORMULAS.iter().zip(values) {
        assert!((value - expected).abs() < 1e-9, "{formula} is {value}");
    }
}

#[test]
fn a_parameter_hides_a_constant_of_its_name() {
    assert_eq!(values("[params]\ne = 5", ["e"].into_iter()), [5.0]);
}
