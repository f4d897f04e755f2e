//! A field of one scene, with the scale and the colours that show it.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::colormap::{Colormap, label_color};
use super::options::{FieldChoice, FieldOptions};
use super::scale::Scale;
use super::statistics::{Statistics, StatisticsCache, finite_range};
use crate::choice::Choice;
use crate::color::Rgba;
use crate::diagnostic::Diagnostic;
use crate::notation;
use crate::scene::Scene;
use crate::scene::attributes::COLOR;
use crate::scene::fields::{Component, Field};

const STEPS: usize = 256;
/// Whole numbers are labels if their field's name has one of these words in it.
const LABEL_WORDS: [&str; 12] = [
    "label", "class", "category", "segment", "instance", "semantic", "material", "group", "region",
    "cluster", "part", "tag",
];
/// A field of any other name must be stored as integers, and have at most this many distinct ones.
const FEW_LABELS: usize = 16;
/// A default field leaves this fraction of its values beyond each end of the scale, if those few
/// would squeeze the rest into half of it.
const OUTLIERS: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct FieldColoring {
    pub name: String,
    pub component: Component,
    /// The name, with the component of a vector.
    pub title: String,
    pub statistics: Arc<Statistics>,
    pub colormap: Colormap,
    pub scale: Scale,
    pub hidden_labels: BTreeSet<i64>,
    pub has_legend: bool,
    is_monochrome: bool,
    standard_labels: &'static [(i64, &'static str, [u8; 3])],
    /// The map in linear light.
    table: Vec<Vec3>,
}

impl FieldColoring {
    /// It is `None` where no field is to be shown.
    pub fn new(
        scene: &Scene,
        options: &FieldOptions,
        cache: &StatisticsCache,
    ) -> Result<Option<Self>, Diagnostic> {
        let name = match (&options.field, &scene.default_field) {
            (FieldChoice::Named(name), _) | (FieldChoice::Default, Some(name)) => name,
            (FieldChoice::None, _) | (FieldChoice::Default, None) => return Ok(None),
        };
        let error = |message: String| Diagnostic::new(&scene.name, message);
        let field = scene.field(name).ok_or_else(|| {
            let known = notation::listed(
                scene.fields_and_coordinates().iter().map(|field| field.name.into()),
            );
            error(format!("no field is named `{name}`; the file has {known}"))
        })?;
        let title = title(&field, options.component).map_err(error)?;
        let statistics = cache.get(scene, &field, options.component);
        let wants_scale = options.range.is_some() || options.is_logarithmic;
        let colormap = match options.colormap {
            Some(Colormap::Labels) if statistics.labels.is_none() => {
                return Err(error(format!(
                    "`{title}` is not a few whole numbers, so it has no labels to colour"
                )));
            }
            None if !wants_scale && has_labels(&field, &statistics) => Colormap::Labels,
            Some(Colormap::Labels) => Colormap::Labels,
            _ if options.is_monochrome => Colormap::Gray,
            chosen => chosen.unwrap_or(Colormap::Viridis),
        };
        // A scan's extremes are noise, but a simulation's are what its user looks for.
        let may_trim = options.field == FieldChoice::Default && scene.cells.count == 0;
        let mut scale = scale(options, &statistics, colormap, may_trim).ok_or_else(|| {
            error(format!("a logarithmic scale needs positive values, and the range of `{title}` has none at its start"))
        })?;
        // What has not changed always has the first colour, even where nothing has.
        if let Some(distance) = field.as_distance()
            && !wants_scale
        {
            (scale.min, scale.max) = (0.0, distance.max.max(distance.tolerance));
        }
        let linear =
            |step: usize| colormap.at(step as f64 / (STEPS - 1) as f64).to_linear().truncate();
        Ok(Some(Self {
            name: field.name.into(),
            component: options.component,
            title,
            statistics,
            colormap,
            scale,
            hidden_labels: options.hidden_labels.clone(),
            has_legend: !options.hides_legend,
            is_monochrome: options.is_monochrome,
            standard_labels: match scene.standard_labels {
                Some(standard) if standard.field == field.name => standard.labels,
                _ => &[],
            },
            table: (0..STEPS).map(linear).collect(),
        }))
    }

    pub fn shows_labels(&self) -> bool {
        self.colormap == Colormap::Labels
    }

    pub fn hides(&self, value: Option<f64>) -> bool {
        value.is_some_and(|value| value.is_finite() && self.hidden_labels.contains(&(value as i64)))
    }

    pub fn no_value_color(&self) -> Rgba {
        self.colormap.no_value()
    }

    fn standard(&self, label: i64) -> Option<(&'static str, Rgba)> {
        let &(_, name, [r, g, b]) = self.standard_labels.iter().find(|own| own.0 == label)?;
        Some((name, Rgba::opaque(r, g, b)))
    }

    /// A label's number, and its name if the format gives it one.
    pub fn label_text(&self, label: i64) -> String {
        match self.standard(label) {
            Some((name, _)) => format!("{label} {name}"),
            None => label.to_string(),
        }
    }

    pub fn label_color(&self, label: i64) -> Rgba {
        match &self.statistics.labels {
            Some(labels) if self.is_monochrome => Colormap::Gray
                .at(labels.range(..label).count() as f64 / (labels.len().max(2) - 1) as f64),
            _ => self.standard(label).map_or_else(|| label_color(label), |(_, color)| color),
        }
    }

    /// The linear colour of a value. One beyond the scale has the colour of its end.
    #[inline]
    pub fn color(&self, value: Option<f64>) -> Vec3 {
        match value.filter(|value| !value.is_nan()) {
            None => self.no_value_color().to_linear().truncate(),
            Some(label) if self.shows_labels() => {
                self.label_color(label as i64).to_linear().truncate()
            }
            Some(value) => {
                self.table[(self.scale.fraction(value).clamp(0.0, 1.0) * (STEPS - 1) as f64 + 0.5)
                    as usize]
            }
        }
    }

    /// The value between three corners. A label is that of the nearest corner.
    #[inline]
    pub fn interpolate(&self, corners: [Option<f64>; 3], barycentric: DVec3) -> Option<f64> {
        if self.shows_labels() {
            return corners[barycentric.max_position()];
        }
        let [a, b, c] = [corners[0]?, corners[1]?, corners[2]?];
        // In this form a value that the corners share is kept exactly.
        Some(a + (b - a) * barycentric.y + (c - a) * barycentric.z)
    }
}

fn title(field: &Field, component: Component) -> Result<String, String> {
    let (name, count) = (field.name, field.components());
    match component {
        Component::Index(index) if index >= count => {
            Err(format!("`{name}` has no component {}, only {count}", index + 1))
        }
        _ if count == 1 => Ok(name.into()),
        Component::Magnitude => Ok(format!("{name} (magnitude)")),
        Component::Index(index) if count <= 3 => Ok(format!("{name} ({})", ["x", "y", "z"][index])),
        Component::Index(index) => Ok(format!("{name} ({})", index + 1)),
    }
}

fn is_named_like_labels(field: &Field) -> bool {
    let name = field.name.to_lowercase();
    LABEL_WORDS.iter().any(|word| name.contains(word))
        || name.split(['_', ' ']).any(|word| word == "id")
}

fn has_labels(field: &Field, statistics: &Statistics) -> bool {
    let is_few = |count| field.is_integer() && count <= FEW_LABELS && !is_intensity(field);
    field.components() == 1
        && statistics.labels.as_ref().is_some_and(|labels| {
            !labels.is_empty() && (is_named_like_labels(field) || is_few(labels.len()))
        })
}

fn is_intensity(field: &Field) -> bool {
    field.name.to_lowercase().contains("intensity")
}

/// It is `None` if a logarithmic scale would not start above zero.
fn scale(
    options: &FieldOptions,
    statistics: &Statistics,
    colormap: Colormap,
    may_trim: bool,
) -> Option<Scale> {
    /// Values that differ by less than this fraction of themselves are one value, rounded.
    const ROUNDING: f64 = 1e-13;
    let is_logarithmic = options.is_logarithmic;
    let [mut min, mut max] = options.range.or(statistics.range).unwrap_or([0.0, 1.0]);
    if options.range.is_none() {
        if is_logarithmic {
            min = statistics.min_positive?;
        } else if colormap.is_diverging() && min < 0.0 && max > 0.0 {
            max = max.max(-min);
            min = -max;
        } else if max - min < ROUNDING * max.abs() {
            max = min;
        } else if may_trim
            && let [Some(low), Some(high)] =
                [OUTLIERS, 1.0 - OUTLIERS].map(|at| statistics.quantile(at))
            && low < high
            && high - low < (max - min) / 2.0
        {
            (min, max) = (low, high);
        }
    }
    (!is_logarithmic || min > 0.0).then_some(Scale { min, max, is_logarithmic })
}

/// The field that a cloud with no colours opens with: its labels, its intensity or its height.
/// A field that is the same everywhere is passed over.
pub(crate) fn default_for_cloud(scene: &Scene) -> Option<String> {
    if !scene.faces.is_empty() || !scene.attribute(COLOR).is_empty() {
        return None;
    }
    let fields = scene.fields();
    let statistics = |field| Statistics::of(scene, field, Component::Magnitude);
    let labels = fields.iter().filter(|field| is_named_like_labels(field));
    let mut labels =
        labels.filter(|&field| statistics(field).labels.is_some_and(|labels| labels.len() > 1));
    let varies = |field: &&Field| finite_range(scene, field).is_some_and(|[min, max]| min < max);
    let chosen =
        labels.next().or_else(|| fields.iter().filter(|field| is_intensity(field)).find(varies));
    Some(chosen.map_or(scene.up.name(), |field| field.name).into())
}
