//! Pictures of which face is where, with no light: the face mask, and a version for people.

use super::picture::Picture;
use crate::color::Rgba;
use crate::mesh::Mesh;
use crate::notation;
use crate::visibility::buffer::{NOTHING, VisibilityBuffer};

/// The highest face number that three bytes hold.
const MAX_FACES: usize = (1 << 24) - 1;

pub(crate) fn check_capacity(faces: usize) -> Result<(), String> {
    if faces <= MAX_FACES {
        return Ok(());
    }
    let [faces, most] = [faces, MAX_FACES].map(notation::count);
    Err(format!("its {faces} faces are more than the {most} that a face mask can number"))
}

/// The number of the face at each pixel, and 0 for none.
fn numbers(mesh: &Mesh, buffer: &VisibilityBuffer) -> impl Iterator<Item = u32> {
    let faces = buffer
        .triangles
        .iter()
        .map(|&triangle| (triangle != NOTHING).then(|| mesh.face_of(triangle)).flatten());
    faces.map(|face| face.map_or(0, |face| face as u32 + 1))
}

fn as_color(number: u32) -> Rgba {
    let [_, r, g, b] = number.to_be_bytes();
    Rgba::opaque(r, g, b)
}

/// The face mask: each pixel is its face's number, as R·65536 + G·256 + B.
pub(crate) fn numbered(mesh: &Mesh, buffer: &VisibilityBuffer) -> Picture {
    Picture {
        width: buffer.width,
        height: buffer.height,
        pixels: numbers(mesh, buffer).map(as_color).collect(),
        ..Picture::default()
    }
}

/// Small numbers are all but black, so for people each is hashed to a bright colour of its own.
pub(crate) fn face_colors(mesh: &Mesh, buffer: &VisibilityBuffer, pixels: &mut [Rgba]) {
    for (pixel, number) in pixels.iter_mut().zip(numbers(mesh, buffer)) {
        let Rgba { r, g, b, .. } = as_color(number.wrapping_mul(0x9E_5D_C7));
        let [r, g, b] = [r, g, b].map(|level| 60 + level / 4 * 3);
        *pixel = if number == 0 { Rgba::CLEAR } else { Rgba::opaque(r, g, b) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_bytes_number_up_to_16_777_215_faces() {
        assert_eq!(as_color(65536 * 3 + 256 * 2 + 1), Rgba::opaque(3, 2, 1));
        assert!(check_capacity(16_777_215).is_ok() && check_capacity(16_777_216).is_err());
    }
}
