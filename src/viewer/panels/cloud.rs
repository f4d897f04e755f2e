//! This panel describes a model with no faces.

use super::text::{PanelText, fields, fitted};
use crate::notation::{count, dimensions, number};
use crate::viewer::frames::Frame;
use crate::viewer::state::State;

pub(super) fn page(state: &State, frame: &Frame, width: u16) -> PanelText {
    let (mesh, scene) = (&frame.mesh, &frame.mesh.scene);
    let mut lines = Vec::new();
    for (name, shown, all) in [
        ("points", mesh.points().len(), scene.points.len()),
        ("lines", mesh.lines().len(), scene.lines.len()),
    ] {
        if all > 0 {
            lines.push(fields([(
                name,
                if shown == all {
                    count(all)
                } else {
                    format!("{} of {}", count(shown), count(all))
                },
            )]));
        }
    }
    if let Some(bounds) = mesh.bounds {
        lines.push(fitted(width, 5, |digits| {
            fields([("size", dimensions(bounds.size(), scene.unit.as_deref(), digits))])
        }));
    }
    if !scene.points.is_empty() {
        let size = frame.request.settings.point_size;
        lines.push(fields([(
            "point size",
            size.map_or("automatic".into(), |size| number(size, 3)),
        )]));
    }
    let fields_in_file = scene.fields().len();
    if fields_in_file > 0 {
        lines.push(fields([(
            "fields",
            count(fields_in_file) + &state.with_keys(" ({next-field} steps through them)"),
        )]));
    }
    let title = if scene.points.is_empty() { "Lines" } else { "Points" };
    let note = if frame.provisional { "indexing…" } else { "" };
    PanelText { title: title.into(), note: note.into(), least: 1, lines }
}
