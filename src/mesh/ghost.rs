//! The ghost: what was removed from the model that a scene is compared with.

use std::sync::Arc;

use super::Mesh;
use super::cutaway::Cutaway;

impl Mesh {
    /// The ghost has its own mesh space, and is cut by this mesh's section.
    pub fn ghost(&self) -> Option<&Self> {
        let removed = self.scene.removed.as_ref()?;
        let whole =
            self.scene_caches.ghost.get_or_init(|| Arc::new(Self::new(removed.clone(), self.fill)));
        let section = self.cutaway.section;
        if section.is_none() {
            return Some(whole);
        }
        let cut = || Arc::new(whole.without(Cutaway { section, ..Cutaway::default() }));
        Some(self.primitive_caches.cut_ghost.get_or_init(cut))
    }

    /// Builds the ghost and its BVHs, so that no frame has to.
    pub fn prepare_ghost(&self) {
        if let Some(ghost) = self.ghost() {
            ghost.bvh();
            ghost.stroke_bvhs();
        }
    }
}
