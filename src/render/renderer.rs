//! One whole frame: visibility, shading, strokes and overlays, then samples into pixels.

use glam::Vec4;
use rayon::prelude::*;

use crate::camera::Camera;
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};
use crate::shading::deferred::DeferredShader;
use crate::shading::gbuffer::{GBuffer, GBufferSample};
use crate::shading::outlines::Outlines;
use crate::shading::overlay::Overlays;
use crate::shading::pen::Pen;
use crate::shading::picture::{Content, Picture};
use crate::shading::{Shading, Theme, grid, mask, occlusion, strokes};
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::job::{Cull, Job, Report};
use crate::visibility::view::{Raster, View};
use crate::visibility::{self, Algorithm};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    pub cull: Cull,
    pub shading: Shading,
    /// Along each side of a pixel. With `None`, as many as the picture's size affords.
    pub samples: Option<usize>,
    pub detail: Detail,
    pub grid: bool,
    pub theme: Theme,
    pub step_limit: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    Full,
    /// Without ambient occlusion and outlines, which cost more than all the rest.
    Plain,
}

impl Settings {
    /// With no more samples than fit in about half a gigabyte, for pictures whose size the user
    /// did not choose.
    pub fn affordable(self, raster: Raster) -> Self {
        const MAX_SAMPLES: usize = 1 << 24;
        let most = (MAX_SAMPLES / (raster.width * raster.height).max(1)).isqrt().max(1);
        Self { samples: self.samples.map(|samples| samples.min(most)), ..self }
    }

    pub fn samples_for(&self, raster: Raster) -> usize {
        let pixels = raster.width * raster.height;
        match self.samples {
            _ if self.shading == Shading::Id => 1,
            Some(samples) => samples.max(1),
            // In a terminal's few pixels, a crisp line reads better than a smooth one.
            None if self.shading.is_line_art() && raster.height < 400 => 1,
            None if pixels <= 150_000 => 3,
            None if pixels <= 4_000_000 => 2,
            None => 1,
        }
    }
}

/// Everything that one picture depends on.
#[derive(Clone, Copy)]
pub(crate) struct FrameSpec<'a> {
    pub mesh: &'a Mesh,
    pub camera: &'a Camera,
    pub raster: Raster,
    pub settings: &'a Settings,
    pub overlays: &'a Overlays,
}

impl FrameSpec<'_> {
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
}

/// Keeps its buffers from frame to frame.
#[derive(Default)]
pub(crate) struct Renderer {
    /// Of the last frame, in samples.
    pub buffer: VisibilityBuffer,
    samples: Picture,
    gbuffer_samples: Vec<GBufferSample>,
    occlusion: Vec<f32>,
}

impl Renderer {
    pub fn render(
        &mut self,
        spec: FrameSpec,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<Report, Cancelled> {
        let report = self.resolve_visibility(spec, progress)?;
        self.shade(spec, &report, progress, picture)?;
        Ok(report)
    }

    /// The first half of a frame: fills `buffer` by the chosen algorithm.
    pub fn resolve_visibility(
        &mut self,
        spec: FrameSpec,
        progress: &Progress,
    ) -> Result<Report, Cancelled> {
        let FrameSpec { mesh, settings, .. } = spec;
        let job = Job {
            mesh,
            view: &spec.sample_view(),
            cull: settings.cull,
            step_limit: settings.step_limit,
            progress,
        };
        visibility::draw(settings.algorithm, job, &mut self.buffer)
    }

    /// The second half, which reads only `buffer`, whatever filled it.
    pub fn shade(
        &mut self,
        spec: FrameSpec,
        report: &Report,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<(), Cancelled> {
        let FrameSpec { mesh, settings, raster, .. } = spec;
        let (view, factor) = (spec.sample_view(), settings.samples_for(raster));
        picture.content = if settings.shading.is_line_art() || mesh.scene.faces.is_empty() {
            Content::Lines
        } else {
            Content::Shaded
        };
        let canvas = if factor == 1 { &mut *picture } else { &mut self.samples };
        canvas.resize(view.raster.width, view.raster.height);
        let samples = &mut canvas.pixels[..];
        let stroke = (factor as f64 * (raster.height as f64 / 600.0).max(1.0)).round() as usize;

        match settings.shading {
            Shading::Id => mask::scatter(mesh, &self.buffer, samples),
            Shading::Wire | Shading::HiddenLine => samples.fill(Rgba::CLEAR),
            shading => {
                let has_effects = shading == Shading::Auto && settings.detail == Detail::Full;
                let compares_neighbours = has_effects || shading == Shading::Depth;
                self.gbuffer_samples.resize(
                    if compares_neighbours { samples.len() } else { 0 },
                    GBufferSample::default(),
                );
                DeferredShader::new(mesh, &view, shading, settings.cull).shade(
                    &self.buffer,
                    samples,
                    &mut self.gbuffer_samples,
                );
                let gbuffer = GBuffer::new(&view, &self.gbuffer_samples);
                if shading == Shading::Depth {
                    gbuffer.show_depth(samples);
                } else if has_effects {
                    progress.check()?;
                    occlusion::gather(&gbuffer, raster.pixel_aspect as f32, &mut self.occlusion);
                    progress.check()?;
                    let outlines = Outlines::new(stroke, settings.theme);
                    gbuffer.update(samples, |sample, at, gbuffer_sample, point| {
                        let open = occlusion::blurred_ambient(
                            &gbuffer,
                            &self.occlusion,
                            at,
                            gbuffer_sample,
                            point,
                        );
                        *sample = sample.scaled(open.min(outlines.shade(
                            &gbuffer,
                            at,
                            gbuffer_sample,
                            point,
                        )));
                    });
                }
            }
        }

        let mut pen = Pen::new(mesh, &view, &self.buffer, samples, stroke);
        if settings.grid {
            grid::draw(&mut pen, spec.camera.up, settings.theme);
        }
        strokes::draw(&mut pen, settings.shading, settings.cull, settings.theme, progress)?;
        spec.overlays.draw(&mut pen, report.last_step.as_ref(), settings.theme);
        if factor > 1 {
            picture.resize(raster.width, raster.height);
            average(&self.samples, factor, picture);
        }
        Ok(())
    }
}

/// Builds what later frames of this mesh will use, so that none of them has to.
pub(crate) fn prepare(mesh: &Mesh, shading: Shading) {
    mesh.bvh();
    crate::shading::deferred::Normals::of(mesh, shading);
}

pub(crate) fn is_prepared(mesh: &Mesh, shading: Shading) -> bool {
    let has_normals = match shading {
        Shading::Smooth => mesh.has_vertex_normals(),
        Shading::Auto | Shading::Normals => mesh.has_corner_normals(),
        _ => true,
    };
    has_normals && mesh.bvh_if_built().is_some()
}

/// Each pixel is the mean light of its samples, weighted by their coverage.
fn average(samples: &Picture, factor: usize, picture: &mut Picture) {
    picture.pixels.par_chunks_mut(picture.width.max(1)).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.iter_mut().enumerate() {
            let rows = (y * factor..(y + 1) * factor)
                .map(|y| &samples.pixels[y * samples.width + x * factor..][..factor]);
            let covered =
                rows.flatten().filter(|sample| sample.a > 0).map(|sample| sample.to_linear());
            let sum: Vec4 = covered.map(|light| light.with_w(1.0) * light.w).sum();
            *pixel = if sum.w > 0.0 {
                Rgba::from_linear((sum / sum.w).with_w(sum.w / (factor * factor) as f32))
            } else {
                Rgba::CLEAR
            };
        }
    });
}
