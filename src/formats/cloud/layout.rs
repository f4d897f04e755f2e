//! Which columns hold a cloud's positions, normals, colours and fields.

use glam::DVec3;

use crate::formats::column::Column;
use crate::formats::diagnostics::{Result, diagnostic};

/// The meaning of columns with no names is judged from this many rows.
pub(crate) const SAMPLE_ROWS: usize = 1000;

/// Each number is the index of a column, and no column is used twice.
#[derive(Default)]
pub(crate) struct Layout {
    pub position: [usize; 3],
    pub normal: Option<[usize; 3]>,
    pub color: Option<ColorColumns>,
    pub fields: Vec<FieldColumn>,
    /// Whether a field takes no memory while all its values are zero, and is left out if they stay so.
    pub omits_zeros: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum ColorColumns {
    Bytes {
        channels: [usize; 3],
        alpha: Option<usize>,
    },
    /// One integer holds 0xRRGGBB.
    Packed(usize),
    /// The channels run to 1, 255 or 65535, which only the whole cloud can tell.
    Unscaled([usize; 3]),
}

pub(crate) struct FieldColumn {
    pub name: String,
    pub column: usize,
    pub components: usize,
}

const POSITION: [&[&str]; 3] = [
    &["x", "easting", "points:0", "points_0"],
    &["y", "northing", "points:1", "points_1"],
    &["z", "elevation", "height", "points:2", "points_2"],
];
const NORMAL: [&[&str]; 3] = [
    &["nx", "normal_x", "normalx"],
    &["ny", "normal_y", "normaly"],
    &["nz", "normal_z", "normalz"],
];
const COLOR: [&[&str]; 3] = [&["red", "r", "rf"], &["green", "g", "gf"], &["blue", "b", "bf"]];

/// The name in lower case, without a unit such as the one in `X (m)`.
fn key(name: &str) -> String {
    name.split(['[', '(']).next().unwrap_or(name).trim().to_ascii_lowercase()
}

impl Layout {
    /// Takes each column's name and its number of components.
    pub fn by_names(columns: &[(&str, usize)]) -> Result<Self> {
        let keys = Vec::from_iter(columns.iter().map(|&(name, _)| key(name)));
        let find = |names: &[&str]| {
            let place =
                |name: &&str| (0..keys.len()).find(|&at| keys[at] == *name && columns[at].1 == 1);
            names.iter().find_map(place)
        };
        let triple = |[a, b, c]: [&[&str]; 3]| Some([find(a)?, find(b)?, find(c)?]);
        let position =
            triple(POSITION).ok_or_else(|| diagnostic("the points have no x, y and z"))?;
        let (normal, channels) = (triple(NORMAL), triple(COLOR));
        let packed = if channels.is_none() { find(&["rgb", "rgba"]) } else { None };
        let mut used = Vec::from(position);
        used.extend(normal.into_iter().chain(channels).flatten().chain(packed));
        let mut fields = Vec::new();
        for (column, &(name, components)) in columns.iter().enumerate() {
            if !used.contains(&column) {
                fields.push(FieldColumn { name: name.into(), column, components });
            }
        }
        let color = channels.map(ColorColumns::Unscaled).or(packed.map(ColorColumns::Packed));
        Ok(Self { position, normal, color, fields, omits_zeros: false })
    }

    /// Takes the names of columns that have one component each.
    pub fn of_scalars(names: &[String]) -> Result<Self> {
        Self::by_names(&Vec::from_iter(names.iter().map(|name| (&**name, 1))))
    }
}

/// Names columns by what their first rows hold: x, y and z, and then normals, colours, an intensity
/// or labels. There must be three columns at least. A PTS file has its intensity before its colours.
pub(crate) fn guess_names(columns: &[Column], is_pts: bool) -> Vec<String> {
    /// Whole numbers that stay under this are taken for labels rather than for levels of blue.
    const MAX_LABEL: f64 = 63.0;
    let rows = columns.iter().map(Column::len).min().unwrap_or(0).min(SAMPLE_ROWS);
    let triples = |at: usize| -> Vec<DVec3> {
        let Some([a, b, c]) = columns.get(at..at + 3) else { return Vec::new() };
        let all = (0..rows).map(|row| DVec3::new(a.get(row), b.get(row), c.get(row)));
        all.filter(|triple| triple.is_finite()).collect()
    };
    let is_normal = |at| {
        let triples = triples(at);
        triples.iter().any(|&triple| triple != DVec3::ZERO)
            && triples.iter().all(|&v| v == DVec3::ZERO || (v.length() - 1.0).abs() < 0.02)
    };
    let is_level = |value: f64, max: f64| (0.0..=max).contains(&value) && value.fract() == 0.0;
    let is_color = |at| {
        let values = Vec::from_iter(triples(at).into_iter().flat_map(|triple| triple.to_array()));
        !values.is_empty()
            && (values.iter().all(|&value| is_level(value, 65535.0))
                || values.iter().all(|value| (0.0..=1.0).contains(value)))
    };
    let is_label =
        |at: usize| columns[at].iter().take(rows).all(|value| is_level(value, MAX_LABEL));

    let mut names = Vec::from(["x", "y", "z"].map(String::from));
    if columns.len() % 3 == 1 && is_color(4) && (is_pts || !is_label(6)) && !is_normal(3) {
        names.push("intensity".into());
    }
    let (mut has_normal, mut has_color) = (false, false);
    while names.len() < columns.len() {
        let at = names.len();
        if !has_normal && is_normal(at) {
            has_normal = true;
            names.extend(NORMAL.map(|names| names[0].to_owned()));
        } else if !has_color && is_color(at) {
            has_color = true;
            names.extend(COLOR.map(|names| names[0].to_owned()));
        } else if at == 3 {
            names.push("intensity".into());
        } else if at + 1 == columns.len() && is_label(at) {
            names.push("label".into());
        } else {
            names.push(format!("column{}", at + 1));
        }
    }
    names
}
