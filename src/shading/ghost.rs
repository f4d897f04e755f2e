//! Removed material is laid over the picture, wherever the older model's surface is in front.

use glam::{DVec3, FloatExt, Vec3};

use crate::color::Rgba;
use crate::geometry::plane::Plane;
use crate::geometry::ray::Ray;
use crate::mesh::Mesh;
use crate::parallel;
use crate::visibility::buffer::VisibilityBuffer;
use crate::visibility::view::{View, pixel_centre};

/// No colour of the default map is near this one.
const COLOR: Rgba = Rgba::opaque(255, 110, 100);
/// The ghost's opacity where it is seen squarely, and where it is seen edge-on, as glass is.
const FACE_ON_OPACITY: f32 = 0.14;
const EDGE_ON_OPACITY: f32 = 0.55;
const STROKE_OPACITY: f32 = 0.55;
/// With nothing behind it the ghost is more than half opaque, since a terminal whose background is
/// unknown shows no fainter pixel. Its shape then shows by its brightness.
const LONE_OPACITY: f32 = 0.6;
const EDGE_ON_BRIGHTNESS: f32 = 0.35;

/// A mesh, and what a view of it sees.
#[derive(Clone, Copy)]
pub(crate) struct SeenMesh<'a> {
    pub mesh: &'a Mesh,
    pub view: &'a View,
    pub buffer: &'a VisibilityBuffer,
}

/// What one sample sees, in the file's coordinates.
struct Fragment {
    point: DVec3,
    /// The unit normal, on the observer's side. A stroke has none.
    normal: Option<DVec3>,
}

impl SeenMesh<'_> {
    fn fragment(self, x: usize, y: usize) -> Option<Fragment> {
        let Self { mesh, view, buffer } = self;
        let ray = || view.ray(pixel_centre(x, y));
        if let Some(stroke) = buffer.strokes.get(y * buffer.width + x)
            && stroke.stroke().is_some()
        {
            let point = ray().at(view.depth_at(stroke.reversed_z()));
            return Some(Fragment { point: mesh.space.to_file(point), normal: None });
        }
        let corners = mesh.triangle(buffer.triangle(x, y)?).map(Vec3::as_dvec3);
        let (normal, ray @ Ray { origin, direction }) =
            (Plane::through(corners).unit_normal(), ray());
        let along = normal.dot(corners[0] - origin) / normal.dot(direction);
        let normal = Some(normal * -normal.dot(direction).signum());
        Some(Fragment { point: mesh.space.to_file(ray.at(along)), normal })
    }
}

/// Both are seen by one camera, on the same samples.
pub(crate) fn draw(model: SeenMesh, ghost: SeenMesh, tolerance: f64, samples: &mut [Rgba]) {
    let coincident = |mesh: &Mesh| mesh.coincident / mesh.space.scale;
    let clearance = tolerance + coincident(model.mesh).max(coincident(ghost.mesh));
    parallel::for_each_chunk(samples, model.buffer.width.max(1), &|y, row| {
        for (x, sample) in row.iter_mut().enumerate() {
            let Some(Fragment { point, normal }) = ghost.fragment(x, y) else { continue };
            let toward_observer = -model.view.ray(pixel_centre(x, y)).direction.normalize();
            let is_in_front = |seen: Fragment| {
                seen.normal.unwrap_or(toward_observer).dot(point - seen.point) > clearance
            };
            let facing = normal.map(|normal| normal.dot(toward_observer) as f32);
            match model.fragment(x, y).map(is_in_front) {
                None => {
                    let brightness = EDGE_ON_BRIGHTNESS.lerp(1.0, facing.unwrap_or(1.0));
                    *sample = blended(*sample, brightness, LONE_OPACITY);
                }
                Some(true) => {
                    let on_face = |facing| EDGE_ON_OPACITY.lerp(FACE_ON_OPACITY, facing);
                    *sample = blended(*sample, 1.0, facing.map_or(STROKE_OPACITY, on_face));
                }
                Some(false) => {}
            }
        }
    });
}

/// The ghost's colour over a sample that may itself be clear.
fn blended(under: Rgba, brightness: f32, opacity: f32) -> Rgba {
    let under = under.to_linear();
    let showing = under.w * (1.0 - opacity);
    let light = COLOR.to_linear().truncate() * brightness * opacity + under.truncate() * showing;
    Rgba::from_linear((light / (opacity + showing)).extend(opacity + showing))
}
