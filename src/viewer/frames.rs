//! The work of the drawing thread: from a request to a picture and the rows beside it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::pace::Pace;
use super::table::{Query, Table};
use crate::camera::Camera;
use crate::display::Look;
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::mesh::section::Cutaway;
use crate::progress::{Cancelled, Progress};
use crate::render::renderer::{self, FrameSpec, Renderer, Settings};
use crate::shading::Shading;
use crate::shading::overlay::Overlays;
use crate::shading::picture::Picture;
use crate::terminal::Motion;
use crate::visibility::Algorithm;
use crate::visibility::faces::FaceVisibility;
use crate::visibility::job::{Cull, Report};
use crate::visibility::view::{Raster, View};

/// A larger mesh is drawn flat at first, while another thread builds its hierarchy and normals.
const PREPARED_AT_ONCE: usize = 120_000;

#[derive(Clone)]
pub(super) struct Request {
    /// Tells the loop which of its requests a frame answers.
    pub serial: u64,
    pub model: Model,
    pub camera: Camera,
    pub look: Look,
    pub cells: Size,
    pub settings: Settings,
    pub overlays: Overlays,
    pub query: Query,
    pub motion: Motion,
}

/// What the mesh to draw is made from.
#[derive(Clone)]
pub(super) struct Model {
    pub whole: Arc<Mesh>,
    pub fill: FillRule,
    pub cutaway: Cutaway,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.whole, &other.whole)
            && self.fill == other.fill
            && self.cutaway == other.cutaway
    }
}

impl Request {
    pub fn raster(&self) -> Raster {
        self.look.raster(self.cells.width, self.cells.height)
    }

    /// Whether the same faces are seen in the same places, so that work on one serves the other.
    pub fn sees_as(&self, other: &Self) -> bool {
        let seeing = |request: &Self| {
            (request.camera, request.raster(), request.settings.algorithm, request.settings.cull)
        };
        self.model == other.model && seeing(self) == seeing(other)
    }
}

pub(super) struct Frame {
    pub request: Request,
    pub mesh: Arc<Mesh>,
    pub picture: Picture,
    pub run: Run,
    pub table: Table,
    /// Whether the mesh still lacks what its shading, picking and small faces need.
    pub provisional: bool,
}

/// One run of a hidden-surface algorithm.
#[derive(Clone)]
pub(super) struct Run {
    pub algorithm: Algorithm,
    pub report: Report,
    pub time: Duration,
    /// Of a run with no step limit.
    pub total_steps: usize,
    view: View,
    cull: Cull,
    step_limit: Option<usize>,
}

#[derive(Default)]
pub(super) struct Artist {
    renderer: Renderer,
    pace: Pace,
    mesh: Option<(Model, Arc<Mesh>)>,
    /// What the renderer's buffer holds.
    run: Option<Run>,
}

impl Artist {
    pub fn draw(&mut self, request: Request, progress: &Progress) -> Result<Frame, Cancelled> {
        let mesh = self.mesh(&request.model);
        let mut settings = request.settings.affordable(request.raster());
        let moving = request.motion == Motion::Moving;
        if mesh.triangles().len() <= PREPARED_AT_ONCE {
            renderer::prepare(&mesh, settings.shading);
        }
        let provisional = !renderer::is_prepared(&mesh, settings.shading);
        if moving {
            settings = self.pace.hurry(settings, mesh.triangles().len());
        }
        if provisional
            && matches!(settings.shading, Shading::Auto | Shading::Smooth | Shading::Normals)
        {
            settings.shading = Shading::Flat;
        }
        let spec = FrameSpec {
            mesh: &mesh,
            camera: &request.camera,
            raster: request.raster(),
            settings: &settings,
            overlays: &request.overlays,
        };

        let start = Instant::now();
        let run = self.run(spec, progress);
        let run =
            run.inspect_err(|_| self.pace.record_unfinished(settings.algorithm, start.elapsed()))?;
        let start = Instant::now();
        let mut picture = Picture::default();
        self.renderer.shade(spec, &run.report, progress, &mut picture)?;
        self.pace.record_algorithm(run.algorithm, run.time);
        match request.motion {
            Motion::Moving => self.pace.record_hurried(run.time + start.elapsed()),
            Motion::Resting => {
                self.pace.record_full(run.time + start.elapsed(), settings.samples_for(spec.raster))
            }
        }
        let visibility = FaceVisibility {
            mesh: &mesh,
            view: &run.view,
            cull: run.cull,
            buffer: &self.renderer.buffer,
        };
        let table = Table::of(visibility, request.query, moving || provisional, progress)?;
        Ok(Frame { request, mesh, picture, run, table, provisional })
    }

    pub fn mesh(&mut self, model: &Model) -> Arc<Mesh> {
        if let Some((_, mesh)) = self.mesh.take().filter(|(made_from, _)| made_from == model) {
            return self.mesh.insert((model.clone(), mesh)).1.clone();
        }
        let mut mesh = model.whole.clone();
        if model.fill != mesh.fill && mesh.scene.faces.as_triangles().is_none() {
            mesh = Arc::new(Mesh::new(mesh.scene.clone(), model.fill));
        }
        if model.cutaway != Cutaway::default() {
            mesh = Arc::new(mesh.without(model.cutaway.clone()));
        }
        self.run = None;
        self.mesh.insert((model.clone(), mesh)).1.clone()
    }

    /// Fills the visibility buffer, unless it holds this very run already.
    fn run(&mut self, spec: FrameSpec, progress: &Progress) -> Result<Run, Cancelled> {
        let (view, Settings { algorithm, cull, step_limit, .. }) =
            (spec.sample_view(), *spec.settings);
        let earlier = self
            .run
            .take()
            .filter(|run| (run.view, run.algorithm, run.cull) == (view, algorithm, cull));
        let total_steps = match earlier {
            Some(run) if run.step_limit == step_limit => return Ok(self.run.insert(run).clone()),
            Some(run) => Some(run.total_steps),
            None if step_limit.is_some() => {
                let settings = &Settings { step_limit: None, ..*spec.settings };
                Some(
                    self.renderer
                        .resolve_visibility(FrameSpec { settings, ..spec }, progress)?
                        .steps,
                )
            }
            None => None,
        };
        let start = Instant::now();
        let report = self.renderer.resolve_visibility(spec, progress)?;
        let total_steps = total_steps.unwrap_or(report.steps);
        Ok(self
            .run
            .insert(Run {
                algorithm,
                report,
                time: start.elapsed(),
                total_steps,
                view,
                cull,
                step_limit,
            })
            .clone())
    }
}
