//! The drawing thread turns a request into a picture and the rows beside it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use ratatui::layout::Size;

use super::maximum::Maximum;
use super::quality::{AdaptiveQuality, Quality};
use super::table::{Query, Table};
use crate::camera::Camera;
use crate::diagnostic::Diagnostic;
use crate::display::ColorDepth;
use crate::display::{DisplayProfile, Tiles};
use crate::fields::FieldOptions;
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::mesh::cutaway::Cutaway;
use crate::progress::{Cancelled, Progress};
use crate::render::{self, FrameSpec, Renderer, Settings};
use crate::shading::overlay::Overlays;
use crate::shading::picture::Picture;
use crate::terminal::Motion;
use crate::visibility::Algorithm;
use crate::visibility::budget::Stopped;
use crate::visibility::faces::FaceVisibility;
use crate::visibility::job::{Cull, Report};
use crate::visibility::view::{Raster, View};

/// A larger mesh is drawn flat at first, while another thread builds its BVH and normals.
const PREPARED_AT_ONCE: usize = 120_000;

#[derive(Clone)]
pub(super) struct Request {
    /// This number tells the loop which of its requests a frame answers.
    pub serial: u64,
    pub mesh_spec: MeshSpec,
    pub camera: Camera,
    pub profile: DisplayProfile,
    pub cells: Size,
    pub settings: Settings,
    pub overlays: Overlays,
    pub query: Query,
    pub motion: Motion,
}

/// The mesh to draw is made from these.
#[derive(Clone)]
pub(super) struct MeshSpec {
    pub whole: Arc<Mesh>,
    pub fill: FillRule,
    pub cutaway: Cutaway,
    pub field: FieldOptions,
}

impl PartialEq for MeshSpec {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.whole, &other.whole)
            && self.fill == other.fill
            && self.cutaway == other.cutaway
            && self.field == other.field
    }
}

impl MeshSpec {
    fn has_same_values(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.whole, &other.whole) && self.field == other.field
    }

    /// Says whether the two differ at most in their colours.
    fn has_same_primitives(&self, other: &Self) -> bool {
        let hides_none =
            self.field.hidden_labels.is_empty() && other.field.hidden_labels.is_empty();
        let field = if hides_none { self.field.clone() } else { other.field.clone() };
        *self == Self { field, ..other.clone() }
    }
}

/// A [`MeshSpec`] asks for this mesh.
#[derive(Clone)]
pub(super) struct BuiltMesh {
    spec: MeshSpec,
    pub mesh: Arc<Mesh>,
    /// This error says why the mesh lacks the colours of the field that was asked for.
    field_error: Option<Diagnostic>,
    maximum: Option<Maximum>,
}

impl Request {
    pub fn raster(&self) -> Raster {
        self.profile.raster(self.cells.width, self.cells.height)
    }

    /// Says whether the same faces are seen in the same places, so that work on one serves the
    /// other.
    pub fn has_same_visibility(&self, other: &Self) -> bool {
        let seeing = |request: &Self| {
            (request.camera, request.raster(), request.settings.algorithm, request.settings.cull)
        };
        self.mesh_spec == other.mesh_spec && seeing(self) == seeing(other)
    }
}

pub(super) struct Frame {
    pub request: Request,
    pub mesh: Arc<Mesh>,
    pub picture: Picture,
    /// The picture is fitted to cells here, so that the loop need not wait for that.
    pub tiles: Tiles,
    pub pass: VisibilityPass,
    pub table: Table,
    /// A provisional frame's mesh still lacks what its shading, picking and small faces need.
    pub provisional: bool,
    pub field_error: Option<Diagnostic>,
    pub maximum: Option<Maximum>,
}

impl Frame {
    /// Returns the place of the field's maximum, if only a section can show it.
    pub fn inner_maximum(&self) -> Option<DVec3> {
        self.maximum.filter(|maximum| maximum.is_inside).map(|maximum| maximum.point)
    }
}

/// A hidden-surface algorithm made this pass.
#[derive(Clone)]
pub(super) struct VisibilityPass {
    pub algorithm: Algorithm,
    pub report: Report,
    pub time: Duration,
    /// A pass with no step limit has this many steps.
    pub total_steps: usize,
    view: View,
    cull: Cull,
    step_limit: Option<usize>,
}

#[derive(Default)]
pub(super) struct FrameRenderer {
    renderer: Renderer,
    quality: AdaptiveQuality,
    mesh: Option<BuiltMesh>,
    /// The renderer's buffer holds this pass.
    pass: Option<VisibilityPass>,
}

impl FrameRenderer {
    pub fn draw(&mut self, mut request: Request, progress: &Progress) -> Result<Frame, Cancelled> {
        let BuiltMesh { mesh, field_error, maximum, .. } =
            self.mesh(&request.mesh_spec, request.profile.depth == ColorDepth::None);
        let mut settings = request.settings.affordable(request.raster());
        let moving = request.motion == Motion::Moving;
        if mesh.primitive_count() <= PREPARED_AT_ONCE {
            render::prepare(&mesh, settings.needs());
        }
        let provisional = !render::is_prepared(&mesh, &settings);
        if moving {
            let full = Quality { profile: request.profile, settings, cells: request.cells };
            Quality { profile: request.profile, settings, .. } =
                self.quality.reduce(full, mesh.primitive_count());
        }
        settings = render::interim_settings(&mesh, &settings);
        let spec = FrameSpec {
            mesh: &mesh,
            camera: &request.camera,
            raster: request.raster(),
            settings: &settings,
            overlays: &request.overlays,
        };

        let start = Instant::now();
        let pass = self.pass(spec, progress);
        let pass = pass
            .inspect_err(|_| self.quality.record_unfinished(settings.algorithm, start.elapsed()))?;
        let start = Instant::now();
        let mut picture = Picture::default();
        self.renderer.shade(spec, &pass.report, progress, &mut picture)?;
        let tiles = Tiles::of(&picture, &request.profile, request.cells);
        self.quality.record_algorithm(pass.algorithm, pass.time);
        let quality = Quality { profile: request.profile, settings, cells: request.cells };
        match request.motion {
            Motion::Moving => self.quality.record_reduced(quality, pass.time + start.elapsed()),
            Motion::Resting => self.quality.record_full(quality, pass.time + start.elapsed()),
        }
        let visibility = FaceVisibility {
            mesh: &mesh,
            view: &pass.view,
            cull: pass.cull,
            buffer: &self.renderer.buffer,
        };
        let table = Table::of(visibility, request.query, moving || provisional, progress)?;
        Ok(Frame { request, mesh, picture, tiles, pass, table, provisional, field_error, maximum })
    }

    pub fn mesh(&mut self, spec: &MeshSpec, is_monochrome: bool) -> BuiltMesh {
        let spec = MeshSpec {
            field: FieldOptions { is_monochrome, ..spec.field.clone() },
            ..spec.clone()
        };
        // A section that slides must not search the values at each step.
        let known_maximum = self
            .mesh
            .as_ref()
            .filter(|built| built.spec.has_same_values(&spec))
            .map(|built| built.maximum);
        let reused = match self.mesh.take() {
            Some(built) if built.spec == spec => return self.mesh.insert(built).clone(),
            Some(built) if built.spec.has_same_primitives(&spec) => Some(built.mesh),
            _ => None,
        };
        let is_cut_already = reused.is_some();
        let mut uncolored = reused.unwrap_or_else(|| spec.whole.clone());
        if spec.fill != uncolored.fill && uncolored.scene.faces.as_triangles().is_none() {
            uncolored = Arc::new(Mesh::new(uncolored.scene.clone(), spec.fill));
        }
        let (mut mesh, field_error) = match uncolored.with_field(&spec.field) {
            Ok(mesh) => (mesh, None),
            Err(error) => (uncolored.without_field(), Some(error)),
        };
        let maximum = known_maximum.unwrap_or_else(|| Maximum::of(&mesh));
        if !is_cut_already {
            self.pass = None;
            mesh = mesh.cut_if_needed(spec.cutaway.clone());
        }
        self.mesh.insert(BuiltMesh { spec, mesh: Arc::new(mesh), field_error, maximum }).clone()
    }

    /// The z-buffer stands in for an algorithm that is over its limit, and the report says so.
    fn draw_visibility(
        &mut self,
        spec: FrameSpec,
        progress: &Progress,
    ) -> Result<Report, Cancelled> {
        const OVER_LIMIT: &str = "Too many faces overlap, so the z-buffer stands in; --max-comparisons raises the limit.";
        match self.renderer.draw_visibility(spec, progress) {
            Ok(report) => Ok(report),
            Err(Stopped::Cancelled(cancelled)) => Err(cancelled),
            Err(Stopped::OverLimit(_)) => {
                let settings = &Settings { algorithm: Algorithm::Zbuffer, ..*spec.settings };
                let report = self.draw_visibility(FrameSpec { settings, ..spec }, progress)?;
                Ok(Report { caveat: Some(OVER_LIMIT), ..report })
            }
        }
    }

    /// Fills the visibility buffer, unless it holds this very pass already.
    fn pass(&mut self, spec: FrameSpec, progress: &Progress) -> Result<VisibilityPass, Cancelled> {
        let (view, Settings { algorithm, cull, step_limit, .. }) =
            (spec.sample_view(), *spec.settings);
        let earlier = self
            .pass
            .take()
            .filter(|pass| (pass.view, pass.algorithm, pass.cull) == (view, algorithm, cull));
        let total_steps = match earlier {
            Some(pass) if pass.step_limit == step_limit => {
                return Ok(self.pass.insert(pass).clone());
            }
            Some(pass) => Some(pass.total_steps),
            None if step_limit.is_some() => {
                let settings = &Settings { step_limit: None, ..*spec.settings };
                Some(self.draw_visibility(FrameSpec { settings, ..spec }, progress)?.steps)
            }
            None => None,
        };
        let start = Instant::now();
        let report = self.draw_visibility(spec, progress)?;
        let total_steps = total_steps.unwrap_or(report.steps);
        Ok(self
            .pass
            .insert(VisibilityPass {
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
