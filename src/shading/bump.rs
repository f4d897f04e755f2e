//! Tilts the shading normal by a normal map, or by the slopes of a height map (Blinn 1978).

use glam::{Mat3, Vec3};

use super::sampler::{self, Mapping};
use crate::scene::material::Bump;
use crate::scene::tangents::UvFrame;

/// In a height map, white stands above black by this share of the image's width.
const RELIEF: f32 = 0.01;

/// A bump map as it lies on one triangle.
pub(super) struct MappedBump<'a> {
    bump: &'a Bump,
    mapping: Mapping,
    frame: UvFrame,
    /// Each column is a corner's tangent, relative to the frame.
    tangents: Mat3,
}

impl<'a> MappedBump<'a> {
    /// It is `None` where the texture coordinates give the image no direction.
    pub fn new(
        bump: &'a Bump,
        positions: [Vec3; 3],
        mapping: Mapping,
        file_tangents: [Option<Vec3>; 3],
    ) -> Option<Self> {
        let (uvs, [a, b, c]) = match file_tangents {
            [Some(a), Some(b), Some(c)] => (mapping.0, [a, b, c]),
            // Without the file's tangents, the frame turns with the image.
            _ => {
                let in_image = mapping.0.map(|uv| bump.texture().transform.transform_vector2(uv));
                (in_image, [UvFrame::ALONG_U; 3])
            }
        };
        let frame = UvFrame::of(positions, uvs)?;
        Some(Self { bump, mapping, frame, tangents: Mat3::from_cols(a, b, c) })
    }

    /// The normal is on the side that is seen, and `side` is 1 for the front and −1 for the back.
    pub fn tilt(&self, normal: Vec3, side: f32, barycentric: Vec3, footprint: f32) -> Vec3 {
        let patch = self.mapping.patch(barycentric, footprint);
        let local = match self.bump {
            Bump::Normals { texture, scale } => {
                let stored = sampler::sample(texture, patch).truncate() * 2.0 - 1.0;
                (stored.truncate() * scale).extend(stored.z.max(0.0))
            }
            Bump::Heights { map, scale } => {
                (sampler::gradient(map, patch) * -RELIEF * scale).extend(1.0)
            }
        };
        let [tangent, bitangent] = self.frame.tangents(self.tangents * barycentric, normal);
        // Seen from behind, a bump is a dent.
        ((tangent * local.x + bitangent * local.y) * side + normal * local.z).normalize_or(normal)
    }
}
