//! The algorithms against a brute-force ray cast, and against each other.

mod agreement;
mod backface;
pub(crate) mod oracle;
mod painter;
mod runs;
pub(crate) mod scenes;

use std::sync::Arc;

use super::buffer::VisibilityBuffer;
use super::job::{Cull, Job, Report};
use super::view::{Raster, View};
use super::{Algorithm, draw};
use crate::camera::{Camera, Placement, Projection};
use crate::geometry::fill::FillRule;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::scene::Scene;

const EXACT: [Algorithm; 5] = [
    Algorithm::Zbuffer,
    Algorithm::Painter,
    Algorithm::Scanline,
    Algorithm::Warnock,
    Algorithm::Raycast,
];

/// Everything but the scene that decides a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub placement: Placement,
    pub raster: Raster,
    pub cull: Cull,
    pub fill: FillRule,
}

impl Setting {
    pub fn from_angles(theta: f64, phi: f64) -> Self {
        Self {
            placement: Placement { theta: Some(theta), phi: Some(phi), ..Placement::default() },
            raster: Raster::square(64, 48),
            cull: Cull::None,
            fill: FillRule::OddEven,
        }
    }

    pub fn parallel(mut self) -> Self {
        self.placement.projection = Some(Projection::Parallel);
        self
    }
}

/// A scene that is ready to be drawn.
pub(crate) struct Case {
    pub setting: Setting,
    pub camera: Camera,
    pub mesh: Mesh,
    pub view: View,
    progress: Progress,
}

impl Case {
    pub fn new(scene: Scene, setting: Setting) -> Self {
        let camera = scene.place_camera(setting.placement, None, setting.raster.aspect());
        let mesh = Mesh::new(Arc::new(scene), setting.fill);
        let view = View::new(&camera, mesh.space, setting.raster);
        Self { setting, camera, mesh, view, progress: Progress::default() }
    }

    pub fn job(&self) -> Job<'_> {
        let Self { mesh, view, progress, .. } = self;
        Job::whole(mesh, view, self.setting.cull, progress)
    }

    /// Draws into a buffer of the wrong size and full of rubbish.
    fn run(&self, algorithm: Algorithm, step_limit: Option<usize>) -> (VisibilityBuffer, Report) {
        let mut buffer = VisibilityBuffer {
            width: 50,
            columns: 0..50,
            height: 9,
            triangles: vec![1 << 30; 450],
            strokes: Vec::new(),
        };
        let report = draw(algorithm, Job { step_limit, ..self.job() }, &mut buffer).unwrap();
        (buffer, report)
    }

    fn face_mask(&self, buffer: &VisibilityBuffer) -> Vec<Option<usize>> {
        let Raster { width, height, .. } = self.setting.raster;
        assert_eq!((buffer.width, buffer.height), (width, height));
        let face = |at| self.mesh.face_of(buffer.triangle(at % width, at / width)?);
        (0..buffer.triangles.len()).map(face).collect()
    }

    fn faces_seen_by(&self, algorithm: Algorithm) -> Vec<Option<usize>> {
        self.face_mask(&self.run(algorithm, None).0)
    }
}

fn count(report: &Report, label: &str) -> u64 {
    report.counts.iter().find(|(other, _)| *other == label).expect(label).1
}
