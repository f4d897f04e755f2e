//! The model, or what is selected in it, is fitted to the picture.

use glam::DVec3;

use crate::camera::{Camera, Fit, Placement, fitting_distance};
use crate::geometry::bounds::Bounds;
use crate::scene::Style;
use crate::scene::framing::hold_all;
use crate::viewer::keymap::Keymap;
use crate::viewer::state::{Fitted, Focus, OpenFile};

/// A face is shown with its surroundings, out to this many of its radii.
const FACE_SURROUNDINGS: f64 = 4.0;
const FINDING_SURROUNDINGS: f64 = 1.5;
/// Zooming to a selection shows a ball of at least this radius, in mesh space.
const LEAST_RADIUS: f64 = 1e-3;

/// Returns the fit of a camera that has just been placed. The default one is not recorded, since
/// the key's first press should always fill the frame.
pub(super) fn initial(placement: Placement, camera: Camera) -> Option<Fitted> {
    let fit = placement.effective_fit()?;
    (fit != Fit::Orbit && placement.target.is_none()).then_some(Fitted { fit, camera })
}

/// Fills the frame, and if that was the last thing done, goes on to the other fits.
pub(super) fn cycle(shown: &mut OpenFile, fov: f64) -> String {
    let bulk = shown.mesh_spec.whole.bulk;
    let (fit, message) = match (shown.fit(), bulk) {
        (Some(Fit::View), Some(bulk)) => {
            (Fit::All, format!("Fitted with {}", bulk.describe_strays()))
        }
        (Some(Fit::View | Fit::All), _) => (Fit::Orbit, "Fitted for every angle".into()),
        (Some(Fit::Orbit) | None, _) => (Fit::View, "Fitted to this view".into()),
    };
    apply(shown, fit, fov);
    message
}

/// Frames the model from the present direction.
pub(super) fn apply(shown: &mut OpenFile, fit: Fit, fov: f64) {
    let Camera { theta, phi, up, projection, .. } = shown.camera;
    let placement = Placement {
        theta: Some(theta),
        phi: Some(phi),
        fov: Some(fov),
        projection: Some(projection),
        fit: Some(fit),
        ..Placement::default()
    };
    let is_shown = |style| shown.mesh_spec.cutaway.shows(style);
    let camera = shown.scene().place_camera_for(placement, Some(up), shown.aspect, Some(&is_shown));
    let camera = hold_all(shown.scene().clip_extents(), camera, placement, shown.aspect);
    (shown.camera, shown.fitted) = (camera, Some(Fitted { fit, camera }));
}

/// Zooms to the part that is chosen in the list, or else to the selected face or the chosen finding.
pub(super) fn zoom_to_selection(
    shown: &mut OpenFile,
    focus: &Focus,
    fov: f64,
    keymap: &Keymap,
) -> String {
    let mesh = shown.mesh_spec.whole.clone();
    let scene = &mesh.scene;
    let (name, ball) = match (focus, shown.selected) {
        (&Focus::Parts(part), _) if part < scene.parts.len() => {
            let (part, subtree) = (&scene.parts[part as u32], scene.parts.subtree(part as u32));
            let is_in_part = |style: Style| style.part.is_some_and(|part| subtree.contains(&part));
            (part.name.clone(), scene.ball_about(mesh.bulk, is_in_part))
        }
        (_, Some(face)) => {
            let ball = ball_about(scene.face_positions(face).collect(), FACE_SURROUNDINGS);
            (format!("face {}", face + 1), ball)
        }
        _ if let Some((analysis, item)) = shown.analyzed().zip(shown.chosen_item()) => {
            let points = analysis.report.points(scene, item).collect();
            ("the finding".into(), ball_about(points, FINDING_SURROUNDINGS))
        }
        _ => return keymap.with_keys(
            "Select a face, a finding or a part first, with {next-face}, {next-finding} or {parts}",
        ),
    };
    let Some((centre, radius)) = ball else { return format!("There is nothing in {name}") };
    // A large face's surroundings end with the model.
    let model_radius = mesh.framed_bounds().map_or(radius, |bounds| bounds.reach(centre));
    let radius = radius.min(model_radius).max(LEAST_RADIUS / mesh.space.scale);
    let is_stray = mesh.bulk.is_some_and(|bulk| !bulk.bounds.contains(centre));
    (shown.camera.target, shown.camera.fov) = (centre, fov);
    let rho = fitting_distance(radius, fov, shown.aspect);
    shown.camera.approach(rho, if is_stray { radius } else { model_radius });
    format!("Zoomed to {name}; {}", keymap.with_keys("{fit} fits the model"))
}

/// Returns the centre of the points, and their radius times `surroundings`.
fn ball_about(points: Vec<DVec3>, surroundings: f64) -> Option<(DVec3, f64)> {
    let centre = Bounds::of(points.iter().copied())?.centre();
    let radius = points.iter().map(|point| point.distance(centre)).fold(0.0, f64::max);
    Some((centre, radius * surroundings))
}
