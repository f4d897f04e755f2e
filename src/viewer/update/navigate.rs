//! These actions move the observer.

use glam::DVec2;

use super::fit;
use crate::camera::{Camera, DEFAULT_FOV, Fit, Placement, Projection, fitting_distance};
use crate::geometry::polygon;
use crate::navigation::{self, SAME_ANGLE};
use crate::render::view_options::ViewOptions;
use crate::viewer::action::{Direction, Navigate};
use crate::viewer::state::{OpenFile, State};

/// A face seen face on is shown with its surroundings, out to at most this many of its radii.
const FACE_ON_SURROUNDINGS: f64 = 12.0;

pub(super) fn act(state: &mut State, navigate: Navigate) {
    let (view_options, aspect) = (&state.launch.view_options, state.aspect());
    let Some(shown) = &mut state.shown else { return };
    let home_fov = home_fov(shown, view_options);
    let camera = &mut shown.camera;
    match navigate {
        Navigate::Orbit((right, up)) => camera.orbit(right.into(), up.into()),
        Navigate::Pan((right, up)) => navigation::pan(camera, DVec2::new(right.into(), up.into())),
        Navigate::Zoom(zoom) => navigation::zoom(camera, &shown.mesh_spec.whole, zoom, home_fov),
        Navigate::Spin => state.spinning = !state.spinning,
        Navigate::Reset => {
            (shown.camera, shown.saved_view) =
                (view_options.camera(shown.scene(), aspect).unwrap_or(shown.camera), None);
            shown.fitted = fit::initial(placement(shown, view_options), shown.camera);
            state.spinning = false;
        }
        Navigate::Projection => {
            let parallel = camera.projection == Projection::Perspective;
            camera.projection =
                if parallel { Projection::Parallel } else { Projection::Perspective };
        }
        Navigate::Front => camera.set_angles(camera.up.front_theta(), 0.0),
        Navigate::Right => camera.set_angles(camera.up.front_theta() + 90.0, 0.0),
        Navigate::Top => camera.set_angles(camera.up.front_theta(), 90.0),
        Navigate::Opposite => camera.set_angles(camera.theta + 180.0, 0.0 - camera.phi),
        Navigate::UpAxis => camera.up = Direction::Next.cycle(camera.up),
        Navigate::SavedView => {
            let scene = shown.scene().clone();
            shown.saved_view = Direction::Next.wrapping_step(shown.saved_view, scene.views.len());
            let Some(index) = shown.saved_view else {
                return state.set_message("This file has no saved views");
            };
            shown.camera =
                scene.place_camera(scene.views[index].placement, view_options.up, aspect);
            shown.fitted = fit::initial(placement(shown, view_options), shown.camera);
            state.set_message(format!(
                "View {} of {}: {}",
                index + 1,
                scene.views.len(),
                scene.views[index].name
            ));
        }
        Navigate::Fit => state.message = Some(fit::cycle(shown, home_fov)),
        Navigate::ZoomToSelection => {
            state.message =
                Some(fit::zoom_to_selection(shown, &state.focus, home_fov, &state.launch.keymap))
        }
        Navigate::FaceOn => match shown.selected {
            Some(face) => state.message = Some(face_on(shown, face, aspect)),
            None => state.set_hint("Select a face first, with {next-face} or a click"),
        },
    }
    state.redraw_moving();
}

/// Returns the camera placement from the current saved view, or else from the flags.
fn placement(shown: &OpenFile, view_options: &ViewOptions) -> Placement {
    let scene = shown.scene();
    match shown.saved_view.and_then(|index| scene.views.get(index)) {
        Some(view) => view.placement.or(scene.camera),
        None => view_options.placement_in(scene).unwrap_or(scene.camera),
    }
}

/// Returns the field of view before any zooming narrowed it.
fn home_fov(shown: &OpenFile, view_options: &ViewOptions) -> f64 {
    placement(shown, view_options).fov.unwrap_or(DEFAULT_FOV)
}

/// Looks squarely at a face's front, or at its back if that is what the observer does.
fn face_on(shown: &mut OpenFile, face: usize, aspect: f64) -> String {
    let outline = Vec::from_iter(shown.scene().face_positions(face));
    let Some(normal) = polygon::plane(&outline).normal.try_normalize() else {
        return format!("Face {} has no plane", face + 1);
    };
    let centre = polygon::centroid(&outline);
    let camera = &mut shown.camera;
    let facing_front =
        camera.target == centre && camera.basis()[2].abs_diff_eq(-normal, SAME_ANGLE.to_radians());
    let radius = outline.iter().map(|vertex| vertex.distance(centre)).fold(0.0, f64::max);
    *camera = Camera {
        target: centre,
        rho: camera.rho.min(fitting_distance(FACE_ON_SURROUNDINGS * radius, camera.fov, aspect)),
        ..*camera
    };
    camera.look_from(if facing_front { -normal } else { normal });
    format!("Face {} from its {}", face + 1, if facing_front { "back" } else { "front" })
}

/// Keeps the model as well framed as it was, in a picture of another shape.
pub(super) fn refit(state: &mut State) {
    let aspect = state.aspect();
    let Some(shown) = &mut state.shown else { return };
    let old_aspect = std::mem::replace(&mut shown.aspect, aspect);
    if aspect == old_aspect {
        return;
    }
    let view_options = &state.launch.view_options;
    if let Some(current @ (Fit::View | Fit::All)) = shown.fit() {
        fit::apply(shown, current, home_fov(shown, view_options));
    } else if placement(shown, view_options).effective_fit().is_some() {
        let distance = |aspect| fitting_distance(1.0, shown.camera.fov, aspect);
        shown.camera.zoom(distance(old_aspect) / distance(aspect));
    }
}
