//! A new model takes the place of the old, and keeps what still applies.

use std::sync::Arc;

use super::changes::{self, warning_summary};
use super::fit;
use crate::camera::{Camera, Placement};
use crate::diagnostic::Diagnostic;
use crate::geometry::bounds::Bounds;
use crate::mesh::Mesh;
use crate::render::view_options::ViewOptions;
use crate::viewer::change::ChangeView;
use crate::viewer::frames::MeshSpec;
use crate::viewer::keymap::Keymap;
use crate::viewer::loading::{LoadJob, LoadReason};
use crate::viewer::state::{AnalysisState, Focus, OpenFile, State};

/// Two models are in the same place if their boxes' corners are within this share of a diagonal.
const SAME_PLACE: f64 = 0.2;

/// Opens another file. With several, one that lacks a named view or part opens without it.
pub(super) fn open(state: &mut State, mesh: Arc<Mesh>) -> Result<(), Diagnostic> {
    let (scene, aspect) = (&mesh.scene, state.aspect());
    let place = |view_options: &ViewOptions| {
        view_options
            .camera(scene, aspect)
            .and_then(|camera| Ok((camera, view_options.cutaway(scene, &camera)?)))
    };
    let mut placed = place(&state.launch.view_options);
    if placed.is_err() && state.launch.sources.len() > 1 {
        placed = place(&ViewOptions {
            view: None,
            hide: Vec::new(),
            section: None,
            ..state.launch.view_options.clone()
        });
    }
    let (mut camera, cutaway) = placed?;
    let placement = state.launch.view_options.placement_in(scene).unwrap_or(scene.camera);
    let fitted = fit::initial(placement, camera);
    if let Some(old) = &state.shown
        && scene.camera == Placement::default()
    {
        camera = carried_over(old, camera, &mesh, &state.launch.view_options);
    }
    let keymap = &state.launch.keymap;
    let strays = if placement.ignores_strays() { stray_note(&mesh, keymap) } else { None };
    let warnings = (!scene.warnings.is_empty()).then(|| warning_summary(&scene.warnings, keymap));
    state.message =
        strays.into_iter().chain(warnings).reduce(|first, second| format!("{first}. {second}"));
    state.focus = Focus::Observer;
    state.shown = Some(OpenFile {
        index: state.current,
        mesh_spec: MeshSpec {
            fill: mesh.fill,
            whole: mesh,
            cutaway,
            field: state.launch.view_options.field.clone(),
        },
        camera,
        aspect,
        fitted,
        adjustments: Vec::new(),
        selected: None,
        saved_view: None,
        section_index: 0,
        picked: None,
        marks: Vec::new(),
        analysis: AnalysisState::NotRequested,
        finding: None,
        save: None,
        change_view: ChangeView::Off,
    });
    Ok(())
}

pub(super) fn is_in_same_place(a: &Mesh, b: &Mesh) -> bool {
    let alike = |(a, b): (Bounds, Bounds)| {
        a.min.distance(b.min).max(a.max.distance(b.max)) < SAME_PLACE * a.size().length()
    };
    a.framed_bounds().zip(b.framed_bounds()).is_some_and(alike)
}

/// Models in the same place, such as the frames of a simulation, keep the camera exactly. Others
/// are framed afresh, and seen from the same side at the same zoom.
fn carried_over(old: &OpenFile, fresh: Camera, mesh: &Mesh, view_options: &ViewOptions) -> Camera {
    let Ok(old_home) = view_options.camera(old.scene(), old.aspect) else { return fresh };
    if old_home.up == fresh.up && is_in_same_place(&old.mesh_spec.whole, mesh) {
        return old.camera;
    }
    let mut camera = Camera {
        target: fresh.target,
        rho: fresh.rho * old.camera.rho / old_home.rho,
        ..old.camera
    };
    if old_home.up != fresh.up {
        camera.up = fresh.up;
        camera.orbit(fresh.up.front_theta() - old_home.up.front_theta(), 0.0);
    }
    camera
}

/// Replaces the model with the same file's, after a save or an adjustment.
pub(super) fn reload(state: &mut State, job: LoadJob, mesh: Arc<Mesh>) {
    let Some(shown) = &mut state.shown else { return };
    let (old, new) = (shown.mesh_spec.whole.clone(), &mesh.scene);
    let saved_view = |scene: &crate::scene::Scene| {
        shown.saved_view.and_then(|index| scene.views.get(index).cloned())
    };
    if (old.scene.camera, old.scene.up, saved_view(&old.scene))
        != (new.camera, new.up, saved_view(new))
    {
        let view_options = saved_view(new).map(|view| ViewOptions {
            placement: view.placement,
            up: state.launch.view_options.up,
            ..ViewOptions::default()
        });
        shown.camera = view_options
            .as_ref()
            .unwrap_or(&state.launch.view_options)
            .camera(new, shown.aspect)
            .unwrap_or(shown.camera);
    }
    // A mended connection reads the file again, whether or not it was saved in the meantime.
    let is_no_save = state.connection_fault.is_some()
        && old.scene.faces == new.faces
        && old.scene.positions.iter().eq(new.positions.iter());
    swap_mesh(shown, mesh);
    shown.adjustments.retain(|adjustment| !job.outdated.contains(&adjustment.from));
    match job.reason {
        LoadReason::Saved if !is_no_save => changes::record_save(state, &old),
        LoadReason::Adjusted => changes::record_adjustment(shown, &old),
        LoadReason::Saved | LoadReason::Opening => {}
    }
}

/// Changes the mesh, and forgets what was only true of the old one.
pub(super) fn swap_mesh(shown: &mut OpenFile, mesh: Arc<Mesh>) {
    changes::before_swap(shown, &mesh);
    let (old, new) = (shown.scene().clone(), &mesh.scene);
    if old.parts != new.parts {
        let hidden = &mut shown.mesh_spec.cutaway.hidden_parts;
        *hidden = new.parts.carry_over(&old.parts, hidden);
    }
    shown.selected = shown.selected.filter(|&face| face < new.faces.len());
    (shown.picked, shown.analysis) = (None, AnalysisState::NotRequested);
    shown.marks.clear();
    shown.mesh_spec.whole = mesh;
}

fn stray_note(mesh: &Mesh, keymap: &Keymap) -> Option<String> {
    let strays = mesh.bulk?.describe_strays();
    Some(format!("Framed without {strays}; {}", keymap.with_keys("{fit} twice shows all")))
}
