//! This panel shows the observer's ρ, θ and φ, the point E and its basis.

use super::text::{PanelText, fields, fitted};
use crate::camera::Projection;
use crate::choice::Choice;
use crate::notation::{number, point};
use crate::viewer::frames::Frame;

pub(super) fn page(frame: &Frame, width: u16) -> PanelText {
    let camera = &frame.request.camera;
    let angle = |degrees: f64| format!("{}°", number((degrees * 10.0).round() / 10.0, 4));
    let mut lines = vec![
        fields([
            ("ρ", number(camera.rho, 4)),
            ("θ", angle(camera.theta)),
            ("φ", angle(camera.phi)),
        ]),
        fitted(width, 5, |digits| fields([("E ", point(camera.eye(), digits))])),
    ];
    for (label, axis) in ["u1", "u2", "u3"].into_iter().zip(camera.basis()) {
        let [x, y, z] =
            axis.to_array().map(|value| format!("{:6.3}", (value * 1e3).round() / 1e3 + 0.0));
        lines.push(fields([(label, format!("({x}, {y}, {z})"))]));
    }
    lines.push(fitted(width, 5, |digits| fields([("T ", point(camera.target, digits))])));
    let projection =
        if camera.projection == Projection::Parallel { "parallel" } else { "perspective" };
    PanelText {
        title: "Observer".into(),
        note: format!("{projection}, {} up", camera.up.name()),
        lines,
        least: 2,
    }
}
