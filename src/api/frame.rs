//! One picture of a model, and what it says of each face and each pixel.

use std::fmt;
use std::sync::Arc;

use glam::DVec2;

use crate::camera::Camera;
use crate::diagnostic::Diagnostic;
use crate::geometry::plane::Side;
use crate::mesh::Mesh;
use crate::progress::Progress;
use crate::render::{FrameSpec, Renderer, Settings};
use crate::shading::overlay::Overlays;
use crate::shading::picture::Picture;
use crate::visibility::face_plane::FacePlane;
use crate::visibility::faces::{FaceVisibility, Occluder, Visibility};
use crate::visibility::pick::{self, Element};
use crate::visibility::readings;
use crate::visibility::view::{Raster, View};

/// A picture of a model, with the record of which face each part of it shows.
pub struct Frame {
    mesh: Arc<Mesh>,
    camera: Camera,
    settings: Settings,
    /// The pixels of this view are the samples of the visibility buffer.
    view: View,
    buffers: Buffers,
}

/// The memory of a frame, which the next one can take over.
#[derive(Default)]
pub(super) struct Buffers {
    renderer: Renderer,
    picture: Picture,
}

/// A rendered picture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u16,
    /// In pixels.
    pub height: u16,
    /// Four bytes a pixel, row by row from the top: sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

/// A face as one frame sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// A, B, C and D of the plane Ax + By + Cz + D = 0, in the model's coordinates. They are not
    /// normalised, and the sum is positive on the side from which the face runs counter-clockwise.
    pub plane: [f64; 4],
    /// The side that is turned to the observer.
    pub side: Side,
    /// How much of the face is seen.
    pub visibility: Visibility,
    /// One of the faces that cover it, if any does.
    pub covered_by: Option<usize>,
}

/// What is seen at one place in a picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The place, in the model's coordinates.
    pub point: [f64; 3],
    /// The face, unless a line or a point is seen there.
    pub face: Option<usize>,
    /// The vertex, if a point of a cloud is seen there.
    pub vertex: Option<usize>,
    /// The name of each field that has a value there, and that value's components.
    pub fields: Vec<(String, Vec<f64>)>,
}

impl Frame {
    /// The image. A place that shows nothing is transparent.
    pub fn image(&self) -> Image {
        let Picture { width, height, pixels, .. } = self.picture();
        let rgba = pixels.iter().flat_map(|pixel| pixel.to_array()).collect();
        Image { width: *width as u16, height: *height as u16, rgba }
    }

    /// The plane and the visibility of a face, or `None` if there is no such face. Faces are
    /// counted from 0, where the commands count from 1.
    pub fn face(&self, face: usize) -> Option<Face> {
        let Self { mesh, camera, settings, view, buffers } = self;
        if face >= mesh.scene.faces.len() {
            return None;
        }
        // A face that is too small for a sample is judged by a ray.
        mesh.bvh();
        let (cull, buffer) = (settings.cull, &buffers.renderer.buffer);
        let coverage = FaceVisibility { mesh, view, cull, buffer }.classify(face);
        let FacePlane { plane, side, .. } = FacePlane::of(&mesh.scene, face, camera);
        Some(Face {
            // Adding zero turns −0 into 0.
            plane: plane.coefficients().map(|coefficient| coefficient + 0.0),
            side,
            visibility: coverage.visibility?,
            covered_by: match coverage.covered_by {
                Some(Occluder::Face(face)) => Some(face),
                Some(Occluder::Cut) | None => None,
            },
        })
    }

    /// What is seen at the centre of a pixel of the image, counted from 0 at the top left.
    pub fn pick(&self, x: u16, y: u16) -> Option<Hit> {
        let Picture { width, height, .. } = *self.picture();
        self.pick_in_grid([x, y], DVec2::new(width as f64, height as f64))
    }

    /// Picks at the centre of one square of a grid that covers the picture.
    pub(super) fn pick_in_grid(&self, [x, y]: [u16; 2], size: DVec2) -> Option<Hit> {
        let centre = DVec2::new(x.into(), y.into()) + 0.5;
        if centre.cmpgt(size).any() {
            return None;
        }
        // One pixel stands for each square, so that a point anywhere in it can be picked.
        let raster = Raster {
            pixel_aspect: self.view.raster.aspect() * size.y / size.x,
            ..Raster::square(size.x as usize, size.y as usize)
        };
        let view = View::new(&self.camera, self.mesh.space, raster);
        let pick = pick::on_screen(&self.mesh, &view, centre, self.settings.cull)?;
        let readings = readings::at(&self.mesh.scene, pick);
        Some(Hit {
            point: pick.point.to_array(),
            face: pick.face().map(|on_face| on_face.face),
            vertex: match pick.element {
                Element::Point { vertex } => Some(vertex as usize),
                _ => None,
            },
            fields: readings.into_iter().map(|reading| (reading.name, reading.values)).collect(),
        })
    }

    pub(super) fn draw(
        mesh: &Arc<Mesh>,
        camera: &Camera,
        raster: Raster,
        settings: &Settings,
        overlays: &Overlays,
        mut buffers: Buffers,
    ) -> Result<Self, Diagnostic> {
        let spec = FrameSpec { mesh, camera, raster, settings, overlays };
        let drawn = buffers.renderer.render(spec, &Progress::default(), &mut buffers.picture);
        drawn.map_err(|stopped| Diagnostic::new(&mesh.scene.name, stopped.to_string()))?;
        let view = spec.sample_view();
        Ok(Self { mesh: mesh.clone(), camera: *camera, settings: *settings, view, buffers })
    }

    pub(super) fn picture(&self) -> &Picture {
        &self.buffers.picture
    }

    pub(super) fn into_buffers(self) -> Buffers {
        self.buffers
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame").field("camera", &self.camera).finish_non_exhaustive()
    }
}
