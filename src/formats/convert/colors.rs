//! Colours as files write them.

use glam::{Vec3, Vec4};

use crate::color::Rgba;
use crate::scene::Scene;
use crate::scene::attributes::{Array, COLOR, Domain, UV};

/// A linear grey, for a material that has lost its texture or never had a colour.
pub(crate) const NEUTRAL: Vec3 = Vec3::splat(0.6);

/// Clamps to the range from 0 to 1, where not a number is 1.
pub(crate) fn fraction(value: f64) -> f32 {
    if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) as f32 }
}

/// A colour for a number, unlike those of its neighbours: hues a golden angle apart.
pub(crate) fn categorical(number: u32) -> Rgba {
    let turns = (f64::from(number) * 0.381_966).fract() as f32;
    let channel = |third: f32| 0.6 + 0.3 * ((turns - third / 3.0) * std::f32::consts::TAU).cos();
    Rgba::from_fractions(Vec4::new(channel(0.0), channel(1.0), channel(2.0), 1.0))
}

/// Where every alpha is 0, the exporter meant to give none.
pub(crate) fn opaque_if_all_clear(mut colors: Vec<Rgba>) -> Array<Rgba> {
    if colors.iter().all(|color| color.a == 0) {
        colors.iter_mut().for_each(|color| color.a = 255);
    }
    colors.into()
}

/// A scan's vertex colours repeat its texture for programs that show none, so they must not
/// multiply it. A white face colour overrules them, where the face has no colour of its own.
pub(crate) fn prefer_textures(scene: &mut Scene) {
    let (colors, uvs) = (scene.attribute(COLOR), scene.attribute(UV));
    if colors.is_empty() || uvs.is_empty() {
        return;
    }
    let own = scene.attributes.get(COLOR, Domain::Face);
    let color = |face: usize| {
        let material = scene.material(scene.face_styles.get(face));
        let corner = scene.faces.corner_range(face).start;
        let is_textured = material.is_some_and(|material| material.texture.is_some())
            && uvs.at_corner(face, corner, scene.faces.corners()[corner]).is_some();
        own.and_then(|own| own.get(face)).or(is_textured.then_some(Rgba::opaque(255, 255, 255)))
    };
    let colors = Array::from_iter((0..scene.faces.len()).map(color));
    scene.attributes.set(COLOR, Domain::Face, colors);
}
