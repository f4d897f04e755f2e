//! The formats that can be read.

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Obj,
    Stl,
    Ply,
    Off,
    #[value(alias = "glb")]
    Gltf,
    #[value(name = "3mf")]
    ThreeMf,
    Polyhedron,
    Scene,
}

impl Format {
    /// As `--format` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ply => "ply",
            Self::Off => "off",
            Self::Gltf => "gltf",
            Self::ThreeMf => "3mf",
            Self::Polyhedron => "polyhedron",
            Self::Scene => "scene",
        }
    }

    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "txt" => Some(Self::Polyhedron),
            "toml" => Some(Self::Scene),
            "coff" | "noff" => Some(Self::Off),
            _ => clap::ValueEnum::from_str(extension, false).ok(),
        }
    }
}

/// In lower case, and before any `.gz`. Empty if there is none.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let path = std::path::Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    path.extension().unwrap_or_default().to_string_lossy().into_owned()
}
