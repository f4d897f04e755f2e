//! The shading modes, and what each needs of the pipeline.

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::visibility::strokes::Edges;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Shading {
    /// Smooth across gentle edges and sharp across creases, with occlusion and outlines
    #[default]
    Auto,
    /// Smooth across every edge
    Smooth,
    /// One normal a triangle
    Flat,
    /// Fronts blue and backs red
    Sides,
    /// The normal's x, y and z as red, green and blue
    Normals,
    /// Near is light and far is dark
    Depth,
    /// Every edge of every polygon
    Wire,
    /// The edges that no face covers
    HiddenLine,
    /// A colour for each face; in a PNG, its number as R·65536 + G·256 + B
    Id,
}

/// All that the pipeline knows of a mode. Nothing else matches on [`Shading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Needs {
    pub coloring: Coloring,
    pub normals: NormalSource,
    pub edges: Edges,
    /// Whether ambient occlusion and outlines are added, from the G-buffer.
    pub has_effects: bool,
}

/// What colours a triangle's samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coloring {
    /// Faces hide what is behind them, but are not drawn.
    None,
    /// The material, textures and vertex colours, lit.
    Material,
    /// The side that is seen, lit.
    Side,
    Normal,
    Depth,
    FaceNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NormalSource {
    /// The triangle's own plane.
    Flat,
    /// The mean of all faces at a vertex.
    Smooth,
    /// The file's normals, or else normals that are smooth except across creases.
    FileOrCreased,
}

impl Shading {
    pub fn needs(self) -> Needs {
        let flat = Needs {
            coloring: Coloring::Material,
            normals: NormalSource::Flat,
            edges: Edges::None,
            has_effects: false,
        };
        let creased = Needs { normals: NormalSource::FileOrCreased, ..flat };
        match self {
            Self::Auto => Needs { has_effects: true, ..creased },
            Self::Smooth => Needs { normals: NormalSource::Smooth, ..flat },
            Self::Flat => flat,
            Self::Sides => Needs { coloring: Coloring::Side, ..flat },
            Self::Normals => Needs { coloring: Coloring::Normal, ..creased },
            Self::Depth => Needs { coloring: Coloring::Depth, ..flat },
            Self::Wire => Needs { coloring: Coloring::None, edges: Edges::All, ..flat },
            Self::HiddenLine => Needs { coloring: Coloring::None, edges: Edges::Visible, ..flat },
            Self::Id => Needs { coloring: Coloring::FaceNumber, ..flat },
        }
    }

    /// Whether faces are drawn as edges alone.
    pub fn is_line_art(self) -> bool {
        self.needs().coloring == Coloring::None
    }
}
