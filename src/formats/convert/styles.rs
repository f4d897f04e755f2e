//! Changing the styles of a scene's elements.

use crate::scene::{Scene, Style};

pub(crate) fn restyle(scene: &mut Scene, change: impl Fn(Style) -> Style) {
    for styles in [
        &mut scene.face_styles,
        &mut scene.line_styles,
        &mut scene.point_styles,
        &mut scene.cell_styles,
    ] {
        let old = std::mem::take(styles);
        styles.append(0, &old, &change);
    }
}
