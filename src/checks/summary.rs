//! A scene in a few labelled lines, for `facetty info` and for the viewer.

use super::measure::Measures;
use crate::diagnostic::printable;
use crate::geometry::bounds::Bounds;
use crate::notation::{self, listed};
use crate::scene::{Precision, Scene};

const TIME_DIGITS: usize = 10;

/// Leaves out what the scene does not have. Every value is safe to print.
pub(crate) fn describe(
    scene: &Scene,
    bounds: Option<Bounds>,
    measures: Option<Measures>,
) -> Vec<(&'static str, String)> {
    let (unit, digits) =
        (scene.unit.as_deref(), if scene.precision == Precision::Single { 6 } else { 10 });
    let amount = |value: f64, power| notation::with_unit(notation::number(value, 6), unit, power);
    let mut fields = vec![("file", printable(&scene.name)), ("format", scene.format.into())];
    fields.extend(scene.converter.as_deref().map(|name| ("converter", printable(name))));
    fields.extend(scene.time.map(|time| ("time", notation::number(time, TIME_DIGITS))));
    if let (Some(&first), Some(&last)) = (scene.times.first(), scene.times.last()) {
        let [first, last] = [first, last].map(|time| notation::number(time, TIME_DIGITS));
        let steps = notation::counted(scene.times.len(), "step");
        fields.push(("times", format!("{first} to {last}, in {steps}")));
    }
    let seconds = |time: f64| format!("{} s", notation::number(time, 4));
    if let Some(pose) = &scene.pose {
        fields.push(("pose", format!("{} at {}", printable(&pose.clip), seconds(pose.time))));
    }
    let counts = [
        ("vertices", scene.positions.len()),
        ("faces", scene.faces.len()),
        ("triangles", scene.faces.triangle_count()),
        ("lines", scene.lines.len()),
        ("points", scene.points.len()),
        ("cells", scene.cells.count),
    ];
    fields.extend(
        counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|&(label, count)| (label, notation::count(count))),
    );
    if let Some(bounds) = bounds {
        fields.push(("size", notation::dimensions(bounds.size(), unit, 6)));
        fields.push((
            "bounds",
            [bounds.min, bounds.max].map(|corner| notation::point(corner, digits)).join(" to "),
        ));
    }
    if !scene.faces.is_empty()
        && let Some(measures) = measures
    {
        fields.push(("area", amount(measures.area, "²")));
        fields.push(("shells", notation::count(measures.shells)));
        fields.push(("holes", notation::count(measures.holes)));
        fields.push((
            "closed",
            if measures.closed { "yes: watertight" } else { "no: not watertight" }.into(),
        ));
        fields.extend(measures.volume.map(|volume| ("volume", amount(volume, "³"))));
    }
    let parameters = scene
        .parameters
        .iter()
        .map(|parameter| format!("{} = {}", parameter.name, notation::number(parameter.value, 6)));
    let lists = [
        ("parts", listed(scene.parts.iter().map(|part| part.name.clone()))),
        ("fields", listed(scene.fields().iter().map(|field| field.name.to_owned()))),
        (
            "animations",
            listed(
                scene
                    .clips()
                    .iter()
                    .map(|clip| format!("{} ({})", clip.name, seconds(clip.duration))),
            ),
        ),
        ("views", listed(scene.views.iter().map(|view| view.name.clone()))),
        ("parameters", listed(parameters)),
    ];
    fields.extend(lists.into_iter().filter(|(_, names)| !names.is_empty()));
    fields
}
