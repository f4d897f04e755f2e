//! The tangent space of a normal map, which follows from a triangle and its texture coordinates.
//!
//! A file's own tangents are kept relative to that frame. So they need no transforming, and stay
//! right when a node, a skin or a morph moves the vertices.

use glam::{Vec2, Vec3, Vec4};

use super::attributes::{Key, TransformRule};

/// A file's tangent at a corner, as [`UvFrame::relative`] gives it.
pub(crate) const TANGENT: Key<Vec3> = Key::new("tangent", TransformRule::Invariant);

/// The directions in which an image's right and its top lie on a triangle.
#[derive(Clone, Copy)]
pub(crate) struct UvFrame {
    right: Vec3,
    up: Vec3,
}

impl UvFrame {
    /// The relative tangent that points to the image's right, with its bitangent toward the top.
    pub const ALONG_U: Vec3 = Vec3::new(1.0, 0.0, 1.0);

    /// The coordinate v runs down the image. There is no frame where the coordinates span no area.
    pub fn of([a, b, c]: [Vec3; 3], [uv_a, uv_b, uv_c]: [Vec2; 3]) -> Option<Self> {
        let (to_b, to_c, uv_b, uv_c) = (b - a, c - a, uv_b - uv_a, uv_c - uv_a);
        let area = uv_b.perp_dot(uv_c);
        let (right, up) = (to_b * uv_c.y - to_c * uv_b.y, to_b * uv_c.x - to_c * uv_b.x);
        // Only the ratio of the two lengths matters, and this scale keeps products within range.
        let scale = area.signum() / right.abs().max(up.abs()).max_element();
        (area != 0.0 && scale.is_finite()).then(|| Self { right: right * scale, up: up * scale })
    }

    /// A tangent with its handedness in w, as glTF gives it, in this frame's terms: the weights of
    /// right and up, and then −1 if its handedness is not the frame's.
    pub fn relative(self, tangent: Vec4, normal: Vec3) -> Vec3 {
        let (direction, volume) = (tangent.truncate(), self.volume(normal));
        Vec3::new(
            direction.dot(self.up.cross(normal)) / volume,
            direction.dot(normal.cross(self.right)) / volume,
            (tangent.w * volume).signum(),
        )
    }

    /// The unit tangent and bitangent about a unit normal, which may be on either side.
    pub fn tangents(self, relative: Vec3, normal: Vec3) -> [Vec3; 2] {
        let direction = self.right * relative.x + self.up * relative.y;
        let tangent = direction.reject_from_normalized(normal).normalize_or_zero();
        [tangent, normal.cross(tangent) * (relative.z * self.volume(normal)).signum()]
    }

    /// It is negative where the image is mirrored, as seen from the normal's side.
    fn volume(self, normal: Vec3) -> f32 {
        normal.dot(self.right.cross(self.up))
    }
}

#[cfg(test)]
mod tests {
    use glam::{Quat, vec2, vec3};

    use super::*;

    #[test]
    fn a_files_tangent_follows_its_triangle_through_turns_and_mirrors() {
        let positions = [vec3(0.1, 0.0, 0.2), vec3(2.0, 0.3, 0.0), vec3(0.4, 1.0, -0.1)];
        let normal = vec3(0.3, -0.2, 1.0).normalize();
        let tangent = normal.cross(vec3(1.0, 2.0, 0.0)).normalize();
        let turn = Quat::from_axis_angle(vec3(1.0, 2.0, 2.0) / 3.0, 2.0);
        for case in 0..8 {
            let [uv_sign, handedness, mirror] =
                [1, 2, 4].map(|bit| [1.0, -1.0][(case & bit) / bit]);
            let uvs =
                [vec2(0.2, 0.9), vec2(0.7, 0.8), vec2(0.1, 0.3)].map(|uv| uv * vec2(uv_sign, 1.0));
            let relative =
                UvFrame::of(positions, uvs).unwrap().relative(tangent.extend(handedness), normal);
            let moved = |vector: Vec3| turn * (vector * vec3(mirror, 1.0, 1.0));
            let frame = UvFrame::of(positions.map(|position| moved(position) * 1e-4), uvs).unwrap();
            // The glTF specification defines the bitangent so.
            let expected = [tangent, normal.cross(tangent) * handedness].map(moved);
            for (found, expected) in frame.tangents(relative, moved(normal)).iter().zip(expected) {
                assert!(found.abs_diff_eq(expected, 1e-5), "{case}: {found} for {expected}");
            }
        }
    }
}
