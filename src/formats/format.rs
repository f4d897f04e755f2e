//! The formats that can be read.

use crate::choice::Choice;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Format {
    Obj,
    Stl,
    Ply,
    Off,
    Gltf,
    #[strum(serialize = "3mf")]
    ThreeMf,
    Polyhedron,
    Scene,
}

impl Format {
    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "txt" => Some(Self::Polyhedron),
            "toml" => Some(Self::Scene),
            "coff" | "noff" => Some(Self::Off),
            "glb" => Some(Self::Gltf),
            _ => Self::from_name(extension),
        }
    }
}

/// In lower case, and before any `.gz`. Empty if there is none.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let path = std::path::Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    path.extension().unwrap_or_default().to_string_lossy().into_owned()
}
