//! The state is all that the viewer knows, and its methods give what follows from that.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use glam::{DVec2, DVec3};
use ratatui::layout::{Position, Size};

use super::action::Panel;
use super::analysis::Analysis;
use super::change::{ChangeView, Save};
use super::event::Effect;
use super::frames::{Frame, MeshSpec, Request};
use super::keys::Context;
use super::layout::Layout;
use super::loading::Adjustment;
use super::options::ViewerOptions;
use super::playback::Playback;
use super::player::Player;
use super::prompt::Prompt;
use super::table::Query;
use crate::camera::{Camera, Fit};
use crate::checks::{Finding, Item};
use crate::diagnostic::Diagnostic;
use crate::display::{DisplayOptions, DisplayProfile};
use crate::fields::FieldColoring;
use crate::geometry::fill::FillRule;
use crate::navigation::Drag;
use crate::remote;
use crate::render::Settings;
use crate::scene::Scene;
use crate::scene::warp::Warp;
use crate::shading::Theme;
use crate::shading::overlay::Overlays;
use crate::terminal::Motion;
use crate::visibility::faces::Visibility;
use crate::visibility::job::Cull;
use crate::visibility::pick::{self, Pick};
use crate::visibility::view::{Raster, View};

/// The face table is worked out for at least this many rows, for a filter to step through.
const MIN_TABLE_ROWS: usize = 8;

pub(super) struct State {
    pub launch: ViewerOptions,
    /// The source with this index should be open.
    pub current: usize,
    pub loading: bool,
    /// The last model that loaded is shown, with all that belongs to it.
    pub shown: Option<OpenFile>,
    /// This error says why the file as it is now is not the one shown.
    pub error: Option<Diagnostic>,
    pub frame: Option<Box<Frame>>,
    /// The current source is a series. It has a playback once its steps have been listed.
    pub is_series: bool,
    pub playback: Option<Playback>,
    /// A model with animations has a player, unless it is a step of a series.
    pub player: Option<Player>,

    pub size: Size,
    pub profile: DisplayProfile,
    /// These are `--display` and `--color`, as the keys have left them.
    pub choices: DisplayOptions,
    pub settings: Settings,
    pub spinning: bool,
    pub stepping: Option<Stepping>,
    pub normals: bool,
    /// A key made or ended this warp. It belongs to the open file, where `--warp` is for all.
    pub keyed_warp: Option<Warp>,
    pub filter: Option<Visibility>,
    /// The user has shown or hidden the panels. With `None`, the terminal's size decides.
    pub panels: Option<bool>,
    pub hidden_panels: BTreeSet<Panel>,
    pub focus: Focus,
    pub popup: Option<Popup>,
    pub drag: Option<Drag>,
    /// The status line has this text until the next key.
    pub message: Option<String>,
    /// This fault keeps the remote file from being reached. Unlike a message, it outlasts a key.
    pub connection_fault: Option<remote::Error>,
    /// This command was the last to be sent to the clipboard.
    pub copied: Option<String>,
    /// These lines were typed after `:`, the oldest first.
    pub history: Vec<String>,

    pub motion: Motion,
    /// The loop has yet to act on this.
    pub pending: Pending,
}

pub(super) struct OpenFile {
    /// The file has this index among the viewer's sources.
    pub index: usize,
    pub mesh_spec: MeshSpec,
    pub camera: Camera,
    /// The camera was last fitted to a picture of this aspect ratio.
    pub aspect: f64,
    pub fitted: Option<Fitted>,
    pub adjustments: Vec<Adjustment>,
    pub selected: Option<usize>,
    pub saved_view: Option<usize>,
    /// The section's key has been pressed this many times since there was no section.
    pub section_index: usize,
    pub picked: Option<Pick>,
    /// A measurement has at most two ends.
    pub marks: Vec<Mark>,
    pub analysis: AnalysisState,
    /// The chosen item of the analysis has this index. All findings are marked while there is one.
    pub finding: Option<usize>,
    pub save: Option<Save>,
    pub change_view: ChangeView,
}

/// This fit was the last to be asked for. It holds for as long as the camera is the one that it
/// gave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fitted {
    pub fit: Fit,
    pub camera: Camera,
}

#[derive(Default)]
pub(super) enum AnalysisState {
    #[default]
    NotRequested,
    Requested {
        scene: Arc<Scene>,
        /// A key waits for the analysis, to turn the model to its first item.
        turns: bool,
    },
    Done(Analysis),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub point: DVec3,
    pub face: Option<usize>,
    /// The mark snapped to this vertex.
    pub vertex: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stepping {
    pub at: usize,
    pub playing: bool,
}

/// The focus is what the arrow keys, or the digits, work on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Focus {
    #[default]
    Observer,
    Crosshair(Position),
    Parts(usize),
    Labels(usize),
    Parameters(usize),
    FaceNumber(String),
    Prompt(Prompt),
}

/// A popup is text that lies over the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Popup {
    Help { page: usize },
    Info,
}

#[derive(Debug, Default)]
pub(super) struct Pending {
    pub frame: bool,
    /// Something moved, so the wait for rest begins again.
    pub moved: bool,
    pub effects: Vec<Effect>,
}

impl OpenFile {
    pub fn scene(&self) -> &Arc<Scene> {
        &self.mesh_spec.whole.scene
    }

    /// Returns the fit that gave the camera, unless it has moved since.
    pub fn fit(&self) -> Option<Fit> {
        self.fitted.filter(|fitted| fitted.camera == self.camera).map(|fitted| fitted.fit)
    }

    pub fn analyzed(&self) -> Option<&Analysis> {
        if let AnalysisState::Done(analysis) = &self.analysis { Some(analysis) } else { None }
    }

    pub fn chosen_item(&self) -> Option<Item> {
        self.analyzed()?.items.get(self.finding?).copied()
    }

    pub fn chosen_finding(&self) -> Option<&Finding> {
        let Item::Finding(index) = self.chosen_item()? else { return None };
        self.analyzed()?.report.findings.get(index)
    }

    /// Returns a parameter's value, including any adjustment that is still being loaded.
    pub fn parameter_value(&self, index: usize) -> Option<f64> {
        let parameter = self.scene().parameters.get(index)?;
        Some(
            self.adjustments
                .iter()
                .find(|adjustment| adjustment.from.name == parameter.name)
                .map_or(parameter.value, |adjustment| adjustment.to),
        )
    }
}

impl State {
    pub fn new(launch: ViewerOptions, size: Size, profile: DisplayProfile) -> Self {
        Self {
            current: 0,
            loading: false,
            shown: None,
            error: None,
            frame: None,
            is_series: false,
            playback: None,
            player: None,
            size,
            profile,
            choices: launch.choices,
            settings: launch.settings,
            spinning: launch.spin,
            stepping: None,
            normals: false,
            keyed_warp: None,
            filter: None,
            panels: None,
            hidden_panels: BTreeSet::new(),
            focus: Focus::Observer,
            popup: None,
            drag: None,
            message: None,
            connection_fault: None,
            copied: None,
            history: Vec::new(),
            motion: Motion::Resting,
            pending: Pending::default(),
            launch,
        }
    }

    pub fn layout(&self) -> Layout {
        Layout::of(self.size, self.panels, self.playback.is_some() || self.player.is_some())
    }

    /// Returns the shown file, unless another has been paged to.
    pub fn current_file(&self) -> Option<&OpenFile> {
        self.shown.as_ref().filter(|shown| shown.index == self.current)
    }

    pub fn fill(&self) -> FillRule {
        self.shown.as_ref().map_or(self.launch.view_options.fill, |shown| shown.mesh_spec.fill)
    }

    pub fn aspect(&self) -> f64 {
        let area = self.layout().picture;
        self.profile.raster(area.width, area.height).aspect()
    }

    pub fn has_time(&self) -> bool {
        self.is_series || self.player.is_some()
    }

    /// Returns the groups of keys that apply, the strongest first.
    pub fn contexts(&self) -> Vec<Context> {
        let focus = match self.focus {
            Focus::Crosshair(_) => Some(Context::Crosshair),
            Focus::Parts(_) | Focus::Labels(_) => Some(Context::Parts),
            Focus::Parameters(_) => Some(Context::Parameters),
            Focus::Observer | Focus::FaceNumber(_) | Focus::Prompt(_) => None,
        };
        let help = matches!(self.popup, Some(Popup::Help { .. })).then_some(Context::Popup);
        let time = self.has_time().then_some(Context::Time);
        [help, focus, self.stepping.map(|_| Context::Stepping), time, Some(Context::Always)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Asks for a frame at full quality.
    pub fn redraw(&mut self) {
        self.pending.frame = true;
    }

    /// Asks for a quick frame, and for one at full quality when the motion ends.
    pub fn redraw_moving(&mut self) {
        (self.motion, self.pending.frame, self.pending.moved) = (Motion::Moving, true, true);
    }

    pub fn set_message(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    /// Puts the user's own key in the place of each `{name}` of an action.
    pub fn with_keys(&self, hint: &'static str) -> String {
        self.launch.keymap.with_keys(hint)
    }

    /// Sets a message that names keys, as for [`Self::with_keys`].
    pub fn set_hint(&mut self, hint: &'static str) {
        self.set_message(self.with_keys(hint));
    }

    /// Returns the field that colours the last frame.
    pub fn drawn_field(&self) -> Option<&Arc<FieldColoring>> {
        self.frame.as_ref()?.mesh.field.as_ref()
    }

    pub fn total_steps(&self) -> usize {
        self.frame.as_ref().map_or(0, |frame| frame.pass.total_steps)
    }

    /// Returns the time between ticks, while something moves by itself.
    pub fn tick_interval(&self) -> Option<Duration> {
        /// A playback lasts about this long, unless its steps are very few or very many.
        const PLAYBACK: Duration = Duration::from_secs(10);
        const SHORTEST_STEP: Duration = Duration::from_millis(60);
        const LONGEST_STEP: Duration = Duration::from_millis(900);
        self.shown.as_ref()?;
        if self.spinning {
            return Some(Duration::ZERO);
        }
        if let Some(playback) = self.playback.as_ref().filter(|playback| playback.is_playing) {
            return Some(playback.tick_interval());
        }
        if let Some(player) = self.player.as_ref().filter(|player| player.is_playing) {
            return Some(player.tick_interval());
        }
        let step =
            PLAYBACK.div_f64(self.total_steps().max(1) as f64).clamp(SHORTEST_STEP, LONGEST_STEP);
        self.stepping.filter(|stepping| stepping.playing).map(|_| step)
    }

    /// Returns what to draw, on a display that has this profile at the moment.
    pub fn request(&self, profile: DisplayProfile) -> Option<Request> {
        let (shown, layout) = (self.shown.as_ref()?, self.layout());
        let has_table = !layout.side.is_empty() && !self.hidden_panels.contains(&Panel::Faces);
        Some(Request {
            serial: 0,
            mesh_spec: shown.mesh_spec.clone(),
            camera: shown.camera,
            profile: self.profile_for(shown.scene(), profile),
            cells: layout.picture.as_size(),
            settings: Settings {
                theme: Theme::of(profile.background),
                step_limit: self.stepping.map(|stepping| stepping.at),
                samples: self.stepping.map(|_| 1).or(self.settings.samples),
                ..self.settings
            },
            overlays: Overlays {
                selected: shown.selected,
                report: shown.finding.and(shown.analyzed()).map(|analysis| analysis.report.clone()),
                chosen: shown.chosen_item(),
                normals: self.normals,
                measure: shown.marks.iter().map(|mark| mark.point).collect(),
            },
            // A filter needs rows to step through even when they are not shown.
            query: Query {
                selected: shown.selected,
                rows: if has_table || self.filter.is_some() {
                    usize::from(self.size.height).max(MIN_TABLE_ROWS)
                } else {
                    0
                },
                filter: self.filter,
            },
            motion: self.motion,
        })
    }

    /// Returns the display that suits what is to be drawn, where the terminal has this profile.
    fn profile_for(&self, scene: &Scene, profile: DisplayProfile) -> DisplayProfile {
        let (shading, area) = (self.settings.shading, self.layout().picture);
        let profile = profile.for_shading(shading, self.choices);
        if self.stepping.is_some() {
            // A step may change a single pixel, which a block's mean would hide.
            profile.with_half_blocks()
        } else {
            profile.for_scene(scene, shading, area.width, area.height)
        }
    }

    /// Returns the field of the last frame and the count of each of its labels, if it shows labels.
    pub fn labels(&self) -> Option<(&FieldColoring, &BTreeMap<i64, u64>)> {
        let coloring = self.drawn_field()?;
        if coloring.shows_labels() {
            Some((coloring, coloring.statistics.labels.as_ref()?))
        } else {
            None
        }
    }

    /// Returns the last frame, if it shows the model as it is now.
    pub fn current_frame(&self) -> Option<&Frame> {
        self.frame.as_deref().filter(|frame| {
            self.shown.as_ref().is_some_and(|shown| shown.mesh_spec == frame.request.mesh_spec)
        })
    }

    /// Returns the view whose pixels are the picture's cells.
    pub fn cell_view(&self) -> Option<View> {
        let (shown, area) = (self.shown.as_ref()?, self.layout().picture);
        let pixel_aspect = f64::from(self.profile.cell.width) / f64::from(self.profile.cell.height);
        let raster =
            Raster { pixel_aspect, ..Raster::square(area.width.into(), area.height.into()) };
        Some(View::new(&shown.camera, shown.mesh_spec.whole.space, raster))
    }

    /// Returns what is seen at the centre of a cell, or else the face that culling took from there.
    /// A large mesh gives `None` until its BVH is built.
    pub fn pick(&self, cell: Position) -> Option<Pick> {
        let frame = self.current_frame().filter(|frame| frame.mesh.has_bvhs())?;
        let view = self.cell_view()?;
        let with = |cull| pick::on_screen(&frame.mesh, &view, cell_centre(cell), cull);
        with(self.settings.cull).or_else(|| with(Cull::None))
    }

    /// Returns what is under the crosshair, or else what was last clicked.
    pub fn picked(&self) -> Option<Pick> {
        match self.focus {
            Focus::Crosshair(cell) => self.pick(cell),
            _ => self.shown.as_ref()?.picked,
        }
    }
}

pub(super) fn cell_centre(cell: Position) -> DVec2 {
    DVec2::new(cell.x.into(), cell.y.into()) + 0.5
}
