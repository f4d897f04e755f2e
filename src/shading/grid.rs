//! A ground grid under the model, at round coordinates of the file.

use glam::DVec3;

use super::Theme;
use super::pen::{Pen, WhenHidden};
use crate::camera::Axis;
use crate::geometry::bounds::Bounds;

/// The distance between the lines of the grid under a model: 1, 2 or 5 times a power of ten.
fn spacing(bounds: Bounds) -> f64 {
    let eighth = bounds.size().max_element() / 8.0;
    let least = if eighth.is_normal() { eighth } else { 1.0 };
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|step| step * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

pub(crate) fn draw(pen: &mut Pen, up: Axis, theme: Theme) {
    // The ground must not follow a model that jumps.
    let of_clip =
        pen.mesh.scene.clip_extents().iter().map(|extent| extent.bounds).reduce(Bounds::union);
    let Some(bounds) = of_clip.or(pen.mesh.framed_bounds()) else { return };
    let (step, space) = (spacing(bounds), pen.mesh.space);
    let (min, max) = (up.file_to_z_up(bounds.min), up.file_to_z_up(bounds.max));
    let (first, last) = ((min / step).floor() - 1.0, (max / step).ceil() + 1.0);
    for axis in 0..2 {
        for line in 0..=((last[axis] - first[axis]) as usize).min(16) {
            let ends = [first, last].map(|mut end: DVec3| {
                end[axis] = first[axis] + line as f64;
                space.to_mesh(up.z_up_to_file((end * step).with_z(min.z)))
            });
            pen.segment(ends, WhenHidden::Omit, theme.foreground(0.08));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spacing_is_a_round_number() {
        let of_size = |size: f64| spacing(Bounds { min: DVec3::ZERO, max: DVec3::X * size });
        assert_eq!([8.0, 12.0, 20.0, 500.0].map(of_size), [1.0, 2.0, 5.0, 100.0]);
    }
}
