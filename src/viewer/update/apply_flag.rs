//! A flag from the command line changes the running viewer.

use super::{animation, draw, files, fit, navigate, series};
use crate::camera::{Placement, Target};
use crate::diagnostic::Diagnostic;
use crate::fields::FieldChoice;
use crate::render::view_options::ViewOptions;
use crate::viewer::action::{Navigate, Time};
use crate::viewer::event::Effect;
use crate::viewer::flags::{Change, Current};
use crate::viewer::loading::{self, LoadReason};
use crate::viewer::posing::Moment;
use crate::viewer::state::{OpenFile, State};

const NO_MODEL: &str = "there is no model to change";

pub(super) fn apply(state: &mut State, name: &str, value: Option<&str>) -> Result<(), String> {
    let (flags, shown) = (&state.launch.flags, state.current_file());
    let current = Current {
        settings: state.settings,
        field: shown
            .map_or(&state.launch.view_options.field, |shown| &shown.mesh_spec.field)
            .clone(),
        reading: loading::adjusted(
            &state.launch.options,
            shown.map_or(&[], |shown| &shown.adjustments),
        ),
        choices: state.choices,
    };
    match (flags.read)(&flags.find(name)?.name, value, current)? {
        Change::Picture(settings) => state.settings = settings,
        Change::Reading(options) => {
            // The options hold the adjustments now.
            state.shown.iter_mut().for_each(|shown| shown.adjustments.clear());
            state.launch.options = *options;
            files::load(state, LoadReason::Adjusted);
        }
        Change::Terminal(choices) => state.pending.effects.push(Effect::SetDisplay(choices)),
        Change::Spin => navigate::act(state, Navigate::Spin),
        Change::FrameInterval(interval) => state.launch.frame_interval = interval,
        Change::Fill(fill) => draw::set_fill(state, fill),
        Change::Time(time) => match (&state.playback, &state.player) {
            (Some(playback), _) => series::act(state, Time::Seek(playback.series().nearest(time))),
            (None, Some(player)) => {
                pose(state, player.wanted.clip.clone().or(Some("1".into())), time)?
            }
            (None, None) => return Err("this is no series, and has no animation".into()),
        },
        Change::Animation(clip) => pose(state, clip, None)?,
        Change::Field(field) => {
            let shown = model(state)?;
            if let FieldChoice::Named(name) = &field.field
                && shown.scene().field(name).is_none()
            {
                return Err(format!("no field is named `{name}`; Tab after `:field ` lists them"));
            }
            shown.mesh_spec.field = field;
        }
        Change::Observer(placement) => {
            move_observer(model(state)?, placement).map_err(|error| error.message)?
        }
        Change::Up(up) => {
            let shown = model(state)?;
            shown.camera.up = up.unwrap_or(shown.scene().up);
        }
        Change::View(view) => {
            let options =
                ViewOptions { view, up: state.launch.view_options.up, ..ViewOptions::default() };
            let shown = model(state)?;
            shown.camera =
                options.camera(shown.scene(), shown.aspect).map_err(|error| error.message)?;
            shown.saved_view = shown
                .scene()
                .views
                .iter()
                .position(|view| Some(&view.name) == options.view.as_ref());
        }
        Change::Section(section) => {
            let shown = model(state)?;
            let plane = section.map(|section| section.plane(shown.scene(), &shown.camera));
            shown.mesh_spec.cutaway.section = plane.transpose().map_err(|error| error.message)?;
        }
        Change::Hide(None) => model(state)?.mesh_spec.cutaway.hidden_parts.clear(),
        Change::Hide(Some(part)) => {
            let (shown, options) =
                (model(state)?, ViewOptions { hide: vec![part], ..ViewOptions::default() });
            let cutaway =
                options.cutaway(shown.scene(), &shown.camera).map_err(|error| error.message)?;
            shown.mesh_spec.cutaway.hidden_parts.extend(cutaway.hidden_parts);
        }
    }
    state.redraw_moving();
    Ok(())
}

fn model(state: &mut State) -> Result<&mut OpenFile, String> {
    state.shown.as_mut().ok_or_else(|| NO_MODEL.into())
}

fn pose(state: &mut State, clip: Option<String>, time: Option<f64>) -> Result<(), String> {
    let scene = model(state)?.scene();
    let clip = clip.map(|name| scene.find_clip(&name)).transpose()?;
    let time = time.unwrap_or(0.0).clamp(0.0, clip.map_or(0.0, |clip| clip.duration));
    let moment = Moment { clip: clip.map(|clip| clip.name.into()), time };
    animation::pause_at(state, moment);
    Ok(())
}

fn move_observer(shown: &mut OpenFile, given: Placement) -> Result<(), Diagnostic> {
    let camera = shown.camera;
    if let Some(fit) = given.fit {
        fit::apply(shown, fit, camera.fov);
        return Ok(());
    }
    let present = Placement {
        theta: Some(camera.theta),
        phi: Some(camera.phi),
        rho: Some(camera.rho),
        target: Some(Target::Point(camera.target)),
        fov: Some(camera.fov),
        projection: Some(camera.projection),
        ..Placement::default()
    };
    let options =
        ViewOptions { placement: given.or(present), up: Some(camera.up), ..ViewOptions::default() };
    shown.camera = options.camera(shown.scene(), shown.aspect)?;
    Ok(())
}
