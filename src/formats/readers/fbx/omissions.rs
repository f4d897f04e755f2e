//! Warnings for what an FBX file holds and the picture does not show, and for what the parser mended.

use ufbx::{SkinningMethod, WarningType};

use crate::diagnostic::Diagnostic;
use crate::formats::diagnostics::diagnostic;
use crate::notation;

pub(super) fn warnings(file: &ufbx::Scene) -> Vec<Diagnostic> {
    let is_dual = |skin: &ufbx::Ref<ufbx::SkinDeformer>| {
        skin.skinning_method == SkinningMethod::DualQuaternion
            || skin.dq_weights.iter().any(|&weight| weight > 0.0)
    };
    let extra_skins = file.meshes.iter().map(|mesh| mesh.skin_deformers.len().saturating_sub(1));
    let counts = [
        (file.nurbs_surfaces.len() + file.nurbs_trim_surfaces.len(), "NURBS surface", ""),
        (file.nurbs_curves.len(), "NURBS curve", ""),
        (file.cache_deformers.len(), "geometry cache", ""),
        (file.constraints.len(), "constraint", ""),
        (extra_skins.sum(), "skin", " beyond the first of a mesh"),
    ];
    let omitted = counts.into_iter().filter(|&(count, ..)| count > 0);
    let mut warnings = Vec::from_iter(omitted.map(|(count, noun, reason)| {
        diagnostic(format!("left out {}{reason}", notation::counted(count, noun)))
    }));
    if file.skin_deformers.iter().any(is_dual) {
        warnings
            .push(diagnostic("left out dual quaternion skinning; the joints are blended linearly"));
    }
    warnings.extend(
        file.metadata.warnings.iter().filter_map(|warning| mended(warning.type_)).map(diagnostic),
    );
    warnings
}

fn mended(fault: WarningType) -> Option<&'static str> {
    Some(match fault {
        WarningType::IndexClamped => "an index is out of range, and the nearest value stands in",
        WarningType::TruncatedArray => {
            "a list of values is too short, and its last stands in for the rest"
        }
        WarningType::MissingGeometryData => "left out a mesh's layer that has no data",
        WarningType::MissingPolygonMapping => {
            "left out a mesh's layer that does not say where its values belong"
        }
        WarningType::EmptyFaceRemoved => "left out faces with no vertices",
        WarningType::BadBase64Content => "an embedded image is damaged",
        WarningType::DuplicateObjectId => {
            "two objects have one number, so one of them may be left out"
        }
        WarningType::UnsupportedVersion => {
            "this version of FBX is unknown, and is read as the nearest known one"
        }
        _ => return None,
    })
}
