//! One whole frame: visibility, shading, strokes and overlays, then samples into pixels.

use glam::Vec4;
use rayon::prelude::*;

use crate::camera::Camera;
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::progress::{Cancelled, Progress};
use crate::shading::outlines::Outlines;
use crate::shading::overlay::Overlays;
use crate::shading::pen::Pen;
use crate::shading::picture::{Artwork, Picture};
use crate::shading::relief::{Relief, Spot};
use crate::shading::surface::Surface;
use crate::shading::{Backdrop, Shading, grid, mask, occlusion, strokes};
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
    pub backdrop: Backdrop,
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
        const MOST_SAMPLES: usize = 1 << 24;
        let most = (MOST_SAMPLES / (raster.width * raster.height).max(1)).isqrt().max(1);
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
pub(crate) struct Shot<'a> {
    pub mesh: &'a Mesh,
    pub camera: &'a Camera,
    pub raster: Raster,
    pub settings: &'a Settings,
    pub overlays: &'a Overlays,
}

impl Shot<'_> {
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
    spots: Vec<Spot>,
    closed: Vec<f32>,
}

impl Renderer {
    pub fn render(
        &mut self,
        shot: Shot,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<Report, Cancelled> {
        let report = self.resolve_visibility(shot, progress)?;
        self.shade(shot, &report, progress, picture)?;
        Ok(report)
    }

    /// The first half of a frame: fills `buffer` by the chosen algorithm.
    pub fn resolve_visibility(
        &mut self,
        shot: Shot,
        progress: &Progress,
    ) -> Result<Report, Cancelled> {
        let Shot { mesh, settings, .. } = shot;
        let job = Job {
            mesh,
            view: &shot.sample_view(),
            cull: settings.cull,
            step_limit: settings.step_limit,
            progress,
        };
        visibility::draw(settings.algorithm, job, &mut self.buffer)
    }

    /// The second half, which reads only `buffer`, whatever filled it.
    pub fn shade(
        &mut self,
        shot: Shot,
        report: &Report,
        progress: &Progress,
        picture: &mut Picture,
    ) -> Result<(), Cancelled> {
        let Shot { mesh, settings, raster, .. } = shot;
        let (view, factor) = (shot.sample_view(), settings.samples_for(raster));
        picture.artwork = if settings.shading.is_line_art() || mesh.scene.faces.is_empty() {
            Artwork::Lines
        } else {
            Artwork::Shaded
        };
        let canvas = if factor == 1 { &mut *picture } else { &mut self.samples };
        canvas.resize(view.raster.width, view.raster.height);
        let samples = &mut canvas.pixels[..];
        let stroke = (factor as f64 * (raster.height as f64 / 600.0).max(1.0)).round() as usize;

        match settings.shading {
            Shading::Id => mask::scatter(mesh, &self.buffer, samples),
            Shading::Wire | Shading::HiddenLine => samples.fill(Rgba::CLEAR),
            shading => {
                let has_relief = shading == Shading::Auto && settings.detail == Detail::Full;
                let compares_neighbours = has_relief || shading == Shading::Depth;
                self.spots
                    .resize(if compares_neighbours { samples.len() } else { 0 }, Spot::default());
                Surface::new(mesh, &view, shading, settings.cull).shade(
                    &self.buffer,
                    samples,
                    &mut self.spots,
                );
                let relief = Relief::new(&view, &self.spots);
                if shading == Shading::Depth {
                    relief.show_depth(samples);
                } else if has_relief {
                    progress.check()?;
                    occlusion::gather(&relief, raster.pixel_aspect as f32, &mut self.closed);
                    progress.check()?;
                    let outlines = Outlines::new(stroke, settings.backdrop);
                    relief.update(samples, |sample, at, spot, point| {
                        let open = occlusion::openness(&relief, &self.closed, at, spot, point);
                        *sample = sample.scaled(open.min(outlines.shade(&relief, at, spot, point)));
                    });
                }
            }
        }

        let mut pen = Pen::new(mesh, &view, &self.buffer, samples, stroke);
        if settings.grid {
            grid::draw(&mut pen, shot.camera.up, settings.backdrop);
        }
        strokes::draw(&mut pen, settings.shading, settings.cull, settings.backdrop, progress)?;
        shot.overlays.draw(&mut pen, report.last_step.as_ref(), settings.backdrop);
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
    crate::shading::surface::Normals::of(mesh, shading);
}

pub(crate) fn is_prepared(mesh: &Mesh, shading: Shading) -> bool {
    let has_normals = match shading {
        Shading::Smooth => mesh.has_smooth_normals(),
        Shading::Auto | Shading::Normals => mesh.has_creased_normals(),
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
