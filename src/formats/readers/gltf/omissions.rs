//! Warnings for what a glTF file says of its shape and the picture does not show.

use std::collections::BTreeSet;

use super::schema::Document;
use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::{diagnostic, quoted};
use crate::notation;

/// The starts of the names of extensions that are read, or that do not change a shape.
const HARMLESS_EXTENSIONS: [&str; 18] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
    "KHR_texture_transform",
    "EXT_texture_webp",
    "KHR_texture_basisu",
    "KHR_materials_",
    "KHR_lights_",
    "EXT_lights_",
    "KHR_node_visibility",
    "KHR_node_selectability",
    "KHR_node_hoverability",
    "KHR_xmp",
    "EXT_mesh_features",
    "EXT_structural_metadata",
    "FB_ngon_encoding",
];

pub(super) fn warnings(document: &Document) -> Vec<Diagnostic> {
    const MAX_EXTENSIONS: usize = 12;
    let (mut required, mut optional) = (BTreeSet::new(), BTreeSet::new());
    required.extend(document.extensions_required.iter().map(String::as_str));
    let mut sets = vec![&document.extensions];
    sets.extend(document.nodes.iter().map(|node| &node.extensions.others));
    for mesh in &document.meshes {
        sets.extend(mesh.primitives.iter().map(|primitive| &primitive.extensions.others));
    }
    for set in sets {
        optional.extend(set.keys().map(String::as_str).filter(|name| !required.contains(name)));
    }
    let mut omitted = Vec::new();
    for (names, noun) in [(required, "required extension"), (optional, "extension")] {
        let is_unread =
            |name: &&str| !HARMLESS_EXTENSIONS.iter().any(|known| name.starts_with(known));
        let unread = names.into_iter().filter(is_unread).take(MAX_EXTENSIONS);
        omitted.extend(unread.map(|name| format!("the {noun} {}", quoted(name))));
    }
    let scenes = document.scenes.iter().enumerate();
    let others =
        scenes.filter(|(index, scene)| *index != document.scene && !scene.nodes.is_empty());
    for (count, noun, reason) in [
        (others.count(), "scene", " beside the default one"),
        (document.non_finite, "value", " written as infinity or NaN"),
    ] {
        if count > 0 {
            omitted.push(notation::counted(count, noun) + reason);
        }
    }
    omitted.into_iter().map(|what| diagnostic(format!("left out {what}"))).collect()
}
