//! The values of flags, read from text. Errors say what is expected.

use glam::{DVec2, DVec3};

use crate::camera::{Axis, Target};
use crate::choice::Choice;
use crate::color::Rgba;
use crate::converter::openscad::Definition;
use crate::geometry::plane::Plane;
use crate::geometry::ray::Ray;
use crate::notation;
use crate::render::Settings;
use crate::render::view_options::{Position, Section};
use crate::scene::fields::Component;
use crate::scene::warp::Warp;

type Parsed<T> = Result<T, String>;

/// Larger numbers overflow when squared.
const LARGEST: f64 = 1e100;
const FIELDS_OF_VIEW: std::ops::Range<f64> = 1e-3..180.0;
const LONGEST_SIDE: u16 = 16_384;

pub(super) fn number(text: &str) -> Parsed<f64> {
    let value = text.trim().replace('−', "-").parse::<f64>().ok();
    value
        .filter(|value| value.abs() <= LARGEST)
        .ok_or_else(|| format!("`{text}` is not a usable number"))
}

pub(super) fn point_size(text: &str) -> Parsed<f64> {
    let size = number(text)?;
    if size > 0.0 && size <= Settings::MAX_POINT_SIZE {
        Ok(size)
    } else {
        Err(format!("expected a size above 0 and up to {}", Settings::MAX_POINT_SIZE))
    }
}

pub(super) fn distance(text: &str) -> Parsed<f64> {
    let value = number(text)?;
    if value >= LARGEST.recip() { Ok(value) } else { Err("expected a number above 0".into()) }
}

pub(super) fn field_of_view(text: &str) -> Parsed<f64> {
    let value = number(text)?;
    if FIELDS_OF_VIEW.contains(&value) {
        Ok(value)
    } else {
        Err("expected degrees between 0 and 180".into())
    }
}

fn numbers<const N: usize>(text: &str, form: &str) -> Parsed<[f64; N]> {
    let values = text.split(',').map(number).collect::<Parsed<Vec<_>>>();
    values.ok().and_then(|values| values.try_into().ok()).ok_or_else(|| format!("expected {form}"))
}

pub(super) fn point(text: &str) -> Parsed<DVec3> {
    numbers(text, "X,Y,Z").map(DVec3::from)
}

pub(super) fn target(text: &str) -> Parsed<Target> {
    match text {
        "box" => Ok(Target::Box),
        "centroid" => Ok(Target::Centroid),
        _ => numbers(text, "box, centroid or X,Y,Z").map(|point| Target::Point(point.into())),
    }
}

pub(super) fn ray(text: &str) -> Parsed<Ray> {
    let [x, y, z, dx, dy, dz] = numbers(text, "X,Y,Z,DX,DY,DZ")?;
    let direction =
        DVec3::new(dx, dy, dz).try_normalize().ok_or("the direction must not be zero")?;
    Ok(Ray { origin: DVec3::new(x, y, z), direction })
}

pub(super) fn pixel(text: &str) -> Parsed<DVec2> {
    let pixel = DVec2::from(numbers(text, "I,J")?);
    (pixel == pixel.floor().abs())
        .then_some(pixel)
        .ok_or_else(|| "expected whole numbers, counted from 0".into())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Size {
    pub width: u16,
    pub height: u16,
}

pub(super) fn size(text: &str) -> Parsed<Size> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(Size { width: side(width)?, height: side(height)? }));
    size.ok_or_else(|| {
        format!("expected WxH, such as 800x600, with sides from 1 to {LONGEST_SIDE}")
    })
}

pub(super) fn definition(text: &str) -> Parsed<Definition> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok(Definition { name: name.trim().into(), value: value.into() })
}

/// A name that has `=` in it needs its scale.
pub(super) fn warp(text: &str) -> Parsed<Warp> {
    let (field, scale) = text.rsplit_once('=').unwrap_or((text, "1"));
    Ok(Warp { field: field.into(), scale: number(scale)? })
}

pub(super) fn component(text: &str) -> Parsed<Component> {
    let axis = ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(text));
    match axis.or_else(|| text.parse::<usize>().ok()?.checked_sub(1)) {
        Some(index) => Ok(Component::Index(index)),
        None if text == "magnitude" => Ok(Component::Magnitude),
        None => Err("expected x, y, z, magnitude, or a number from 1".into()),
    }
}

pub(super) fn label(text: &str) -> Parsed<i64> {
    text.parse().map_err(|_| "expected the label's number, as the legend gives it".into())
}

pub(super) fn range(text: &str) -> Parsed<[f64; 2]> {
    let (min, max) = text.split_once(',').ok_or("expected MIN,MAX")?;
    let (min, max) = (number(min)?, number(max)?);
    if min < max { Ok([min, max]) } else { Err("MIN must be below MAX".into()) }
}

pub(super) fn tolerance(text: &str) -> Parsed<f64> {
    let value = number(text)?;
    if value >= 0.0 { Ok(value) } else { Err("a tolerance cannot be negative".into()) }
}

pub(super) fn background(text: &str) -> Parsed<Rgba> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let hex = if digits.len() == 6 { notation::parse_hex(digits) } else { None };
    match (text, hex.map(u32::to_be_bytes)) {
        ("transparent" | "none", _) => Ok(Rgba::CLEAR),
        ("white", _) => Ok(Rgba::opaque(255, 255, 255)),
        ("black", _) => Ok(Rgba::opaque(0, 0, 0)),
        (_, Some([_, r, g, b])) => Ok(Rgba::opaque(r, g, b)),
        _ => Err("expected transparent, white, black or #RRGGBB".into()),
    }
}

pub(super) fn section(text: &str) -> Parsed<Section> {
    const FORMS: &str = "x, y or z, perhaps with =COORDINATE or =PERCENT%; face=N; or A,B,C,D";
    let (name, value) = text.split_once('=').unwrap_or((text, "50%"));
    if let Some(axis) = Axis::from_name(name) {
        let position = match value.strip_suffix('%') {
            Some(percent) => Position::Fraction(number(percent)? / 100.0),
            None => Position::Coordinate(number(value)?),
        };
        return Ok(Section::Across(axis, position));
    }
    if name == "face" {
        let index = value.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        return index.map(Section::Face).ok_or_else(|| "expected face=N, counted from 1".into());
    }
    let [a, b, c, d] = numbers(text, FORMS)?;
    let normal = DVec3::new(a, b, c);
    if !normal.length().is_normal() {
        return Err("A, B and C must not all be zero".into());
    }
    Ok(Section::Plane(Plane { normal, d }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_is_not_a_digit() {
        assert_eq!(background("#012345"), Ok(Rgba::opaque(0x01, 0x23, 0x45)));
        assert!(["#+12345", "+12345", "#-12345"].iter().all(|text| background(text).is_err()));
    }

    #[test]
    fn a_section_is_an_axis_a_face_or_a_plane() {
        assert_eq!(section("z"), Ok(Section::Across(Axis::Z, Position::Fraction(0.5))));
        assert_eq!(section("x=-3"), Ok(Section::Across(Axis::X, Position::Coordinate(-3.0))));
        assert_eq!(section("y=25%"), Ok(Section::Across(Axis::Y, Position::Fraction(0.25))));
        assert_eq!(section("face=5"), Ok(Section::Face(4)));
        assert_eq!(section("0,0,-1,2"), Ok(Section::Plane(Plane { normal: DVec3::NEG_Z, d: 2.0 })));
        assert!(["w", "face=0", "0,0,0,1", "z=nan"].iter().all(|text| section(text).is_err()));
    }

    #[test]
    fn values_that_would_poison_the_arithmetic_are_refused() {
        assert!(["nan", "inf", "1e300"].iter().all(|text| number(text).is_err()));
        assert!(distance("0").is_err() && field_of_view("180").is_err() && size("0x5").is_err());
        assert!(ray("0,0,0,0,0,0").is_err() && pixel("-1,2").is_err() && pixel("0.5,2").is_err());
    }
}
