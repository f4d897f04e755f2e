//! The stages of one frame, in order: visibility, shading, overlays, and samples into pixels.

use glam::DVec3;

use super::resolve;
use super::settings::{Detail, Settings};
use crate::camera::Camera;
use crate::color::Rgba;
use crate::fields::FieldColoring;
use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};
use crate::scene::distance::DISTANCE;
use crate::shading::deferred::DeferredShader;
use crate::shading::gbuffer::GBuffer;
use crate::shading::ghost::{self, SeenMesh};
use crate::shading::mode::{Coloring, Needs};
use crate::shading::occlusion::Occlusion;
use crate::shading::outlines::Outlines;
use crate::shading::overlay::Overlays;
use crate::shading::pen::Pen;
use crate::shading::picture::{Content, Picture};
use crate::shading::points::PointShader;
use crate::shading::strokes::StrokeShader;
use crate::shading::{effects, grid, legend, mask};
use crate::visibility::budget::Stopped;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::{Cull, Job, Report};
use crate::visibility::strokes::{Edges, PointSize, StrokeStyle};
use crate::visibility::view::{Raster, View};
use crate::visibility::{self, see_through, strokes, zbuffer};

/// From this many points, a cloud in a terminal reads as a surface and not as dots.
const SURFACE_POINTS: usize = 5000;

/// Everything that one picture depends on.
#[derive(Clone, Copy)]
pub(crate) struct FrameSpec<'a> {
    pub mesh: &'a Mesh,
    pub camera: &'a Camera,
    pub raster: Raster,
    pub settings: &'a Settings,
    pub overlays: &'a Overlays,
}

impl<'a> FrameSpec<'a> {
    /// The view whose pixels are the samples.
    pub fn sample_view(&self) -> View {
        let samples = self.settings.samples_for(self.raster);
        let raster = Raster {
            width: self.raster.width * samples,
            height: self.raster.height * samples,
            ..self.raster
        };
        View::new(self.camera, self.mesh.space, raster)
    }

    /// The field whose colours the picture shows, if there is one.
    pub fn shown_field(&self) -> Option<&'a FieldColoring> {
        shown_field(self.mesh, self.settings)
    }

    /// Draws that field's legend over a finished picture that is going to an image file.
    pub fn draw_legend(&self, picture: &mut Picture) {
        if let Some(coloring) = self.shown_field() {
            legend::draw(coloring, self.settings.theme, picture);
        }
    }

    /// The width of a line in samples.
    fn stroke_width(&self) -> usize {
        self.thin_stroke_width()
            .max(self.settings.samples_for(self.raster) * self.raster.min_stroke)
    }

    /// The width that a line has in an image of this size. Outlines keep to it on every display.
    fn thin_stroke_width(&self) -> usize {
        (self.settings.samples_for(self.raster) as f64 * self.raster.stroke_scale()).round()
            as usize
    }

    fn stroke_style(&self) -> StrokeStyle {
        let Needs { edges, shows_hidden, .. } = self.settings.needs();
        let samples_per_pixel = self.settings.samples_for(self.raster) * self.raster.min_stroke;
        StrokeStyle {
            width: self.stroke_width(),
            point_size: self
                .settings
                .point_size
                .map(|size| ((size * samples_per_pixel as f64).round() as usize).max(1)),
            has_stand_ins: self.settings.detail == Detail::Plain,
            edges,
            shows_hidden,
        }
    }

    fn job(&self, view: &'a View, progress: &'a Progress) -> Job<'a> {
        let Settings { cull, step_limit, max_comparisons, .. } = *self.settings;
        Job { mesh: self.mesh, view, cull, step_limit, max_comparisons, progress }
    }
}

/// The field whose colours these settings show. Faces show it only where they show materials.
pub(crate) fn shown_field<'a>(mesh: &'a Mesh, settings: &Settings) -> Option<&'a FieldColoring> {
    let coloring = settings.needs().coloring;
    let is_shown = coloring == Coloring::Material
        || (mesh.scene.faces.is_empty() && coloring != Coloring::Depth);
    if is_shown { mesh.field.as_deref() } else { None }
}

/// A renderer keeps its buffers from frame to frame.
#[derive(Default)]
pub(crate) struct Renderer {
    /// The last frame's visibility buffer, in samples.
    pub buffer: VisibilityBuffer,
    ghost_buffer: VisibilityBuffer,
    samples: Picture,
    effects: EffectBuffers,
}

#[derive(Default)]
struct EffectBuffers {
    gbuffer: GBuffer,
    occlusion: Occlusion,
}

impl Renderer {
    pub fn render(
        &mut self,
        spec: FrameSpec,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<Report, Stopped> {
        let report = self.draw_visibility(spec, progress)?;
        self.shade(spec, &report, progress, picture)?;
        Ok(report)
    }

    /// The first half of a frame: fills the buffer's triangles by the chosen algorithm.
    pub fn draw_visibility(
        &mut self,
        spec: FrameSpec,
        progress: &Progress,
    ) -> Result<Report, Stopped> {
        visibility::draw(
            spec.settings.algorithm,
            spec.job(&spec.sample_view(), progress),
            &mut self.buffer,
        )
    }

    /// The second half, which is the same for every algorithm. It adds the buffer's strokes, which
    /// depend on the shading mode, and then reads only the buffer.
    pub fn shade(
        &mut self,
        spec: FrameSpec,
        report: &Report,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<(), Cancelled> {
        let FrameSpec { mesh, settings, raster, .. } = spec;
        let (view, factor) = (spec.sample_view(), settings.samples_for(raster));
        let (job, width) = (spec.job(&view, progress), spec.stroke_width());
        see_through::prepare(job, &self.buffer);
        strokes::draw(job, spec.stroke_style(), &mut self.buffer)?;

        let has_surface = !mesh.scene.faces.is_empty() || mesh.points().len() >= SURFACE_POINTS;
        let is_line_art = settings.shading.is_line_art() || (!has_surface && mesh.field.is_none());
        picture.content = if is_line_art { Content::Lines } else { Content::Shaded };
        let target = if factor == 1 { &mut *picture } else { &mut self.samples };
        target.resize(view.raster.width, view.raster.height);
        let (buffer, samples) = (&self.buffer, &mut target.pixels[..]);

        // Anything else may draw outside the G-buffer's extents.
        let has_only_surfaces = has_effects(spec)
            && factor > 1
            && !settings.grid
            && buffer.strokes.is_empty()
            && mesh.scene.removed.is_none()
            && spec.overlays.is_empty()
            && report.last_step.is_none();
        self.effects.gbuffer.is_clear_outside_extents &= has_only_surfaces;
        shade_triangles(spec, job, buffer, &mut self.effects, samples)?;
        self.effects.gbuffer.is_clear_outside_extents = has_only_surfaces;
        if settings.grid {
            grid::draw(&mut Pen::new(job, buffer, samples, width), spec.camera.up, settings.theme);
        }
        shade_strokes(spec, job, buffer, samples);
        draw_ghost(spec, job, buffer, &mut self.ghost_buffer, samples)?;
        let pen = &mut Pen::new(job, buffer, samples, width);
        spec.overlays.draw(pen, report.last_step.as_ref(), settings.theme);

        if factor > 1 {
            picture.resize(raster.width, raster.height);
            let extents = has_only_surfaces.then(|| self.effects.gbuffer.extents());
            resolve::average(&self.samples, extents, factor, picture);
        }
        Ok(())
    }
}

/// Whether the frame has ambient occlusion and outlines, for which it fills the G-buffer.
fn has_effects(FrameSpec { mesh, settings, .. }: FrameSpec) -> bool {
    settings.shading.needs().has_occlusion_and_outlines
        && settings.detail == Detail::Full
        && !mesh.triangles().is_empty()
}

fn shade_triangles(
    spec: FrameSpec,
    job: Job,
    buffer: &VisibilityBuffer,
    EffectBuffers { gbuffer, occlusion }: &mut EffectBuffers,
    samples: &mut [Rgba],
) -> Result<(), Cancelled> {
    let (Job { mesh, view, progress, .. }, settings) = (job, spec.settings);
    let needs = settings.shading.needs();
    let shader =
        || DeferredShader::new(mesh, view, settings.shading, settings.cull).against(settings.theme);

    match needs.coloring {
        Coloring::Depth => {
            gbuffer.prepare(view, 0);
            shader().shade(buffer, samples, Some(gbuffer));
            gbuffer.add_strokes(buffer);
            gbuffer.show_depth(samples);
        }
        Coloring::FaceNumber => mask::face_colors(mesh, buffer, samples),
        Coloring::Unshaded => samples.fill(Rgba::CLEAR),
        Coloring::Material | Coloring::Side | Coloring::Normal => {
            if !has_effects(spec) {
                shader().shade(buffer, samples, None);
                return Ok(());
            }
            gbuffer.prepare(view, spec.stroke_width());
            shader().shade(buffer, samples, Some(gbuffer));
            progress.check()?;
            occlusion.gather(
                gbuffer,
                view.raster.pixel_aspect as f32,
                view.raster != spec.raster || view.raster.min_stroke > 1,
            );
            progress.check()?;
            effects::apply(
                mesh,
                gbuffer,
                occlusion,
                Outlines::new(spec.thin_stroke_width(), spec.stroke_width() / 2, settings.theme),
                samples,
            );
        }
    }
    Ok(())
}

/// Removed material is shown along with the field of distances.
fn draw_ghost(
    spec: FrameSpec,
    job: Job,
    buffer: &VisibilityBuffer,
    ghost_buffer: &mut VisibilityBuffer,
    samples: &mut [Rgba],
) -> Result<(), Cancelled> {
    let shows_distance = spec.shown_field().is_some_and(|field| field.name == DISTANCE);
    let (true, Some(distance)) = (shows_distance, &job.mesh.scene.distance) else { return Ok(()) };
    let Some(mesh) = job.mesh.ghost() else { return Ok(()) };
    let view = &View::new(spec.camera, mesh.space, job.view.raster);
    let ghost_job = Job::whole(mesh, view, Cull::None, job.progress);
    zbuffer::draw(ghost_job, ghost_buffer)?;
    let style = StrokeStyle { edges: Edges::None, ..spec.stroke_style() };
    strokes::draw(ghost_job, style, ghost_buffer)?;
    let model = SeenMesh { mesh: job.mesh, view: job.view, buffer };
    ghost::draw(model, SeenMesh { mesh, view, buffer: ghost_buffer }, distance.tolerance, samples);
    Ok(())
}

fn shade_strokes(spec: FrameSpec, job: Job, buffer: &VisibilityBuffer, samples: &mut [Rgba]) {
    let (Job { mesh, view, cull, .. }, Settings { shading, theme, .. }) = (job, *spec.settings);
    // Strokes get their depth from the G-buffer, with the triangles.
    if buffer.strokes.is_empty() || shading.needs().coloring == Coloring::Depth {
        return;
    }
    StrokeShader::new(mesh, view, shading, theme).shade(buffer, samples);
    if !mesh.points().is_empty() {
        let at_centre = view.magnification(view.to_eye(DVec3::ZERO).z) as f32;
        let radius = PointSize::new(mesh, view, spec.stroke_style()).at(at_centre);
        PointShader::new(mesh, view, shading, theme, radius).shade(buffer, samples);
    }
    if mesh.has_transparency() {
        DeferredShader::new(mesh, view, shading, cull)
            .against(theme)
            .blend_over_strokes(job, buffer, samples);
    }
}
