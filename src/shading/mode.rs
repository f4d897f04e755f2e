//! The shading modes, and what each needs of the pipeline.

use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::visibility::strokes::Edges;

/// What the faces of a model show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumMessage, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Shading {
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
    /// A line drawing: the silhouettes, creases and borders that no face covers
    Edges,
    /// A colour for each face; in a PNG, its number as R·65536 + G·256 + B
    Id,
}

/// All that the pipeline knows of a mode. Nothing else matches on [`Shading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Needs {
    pub coloring: Coloring,
    pub normals: NormalSource,
    /// The edges of a line drawing. Over shaded faces the user chooses them.
    pub edges: Edges,
    /// Whether strokes are drawn through the faces in front of them.
    pub shows_hidden: bool,
    /// Whether ambient occlusion and outlines are added. Only lit faces can have them.
    pub has_occlusion_and_outlines: bool,
}

/// What colours a triangle's samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coloring {
    /// Faces hide what is behind them, but are not drawn.
    Unshaded,
    /// The material, textures and vertex colours, lit.
    Material,
    /// The side that is seen, lit.
    Side,
    Normal,
    Depth,
    FaceNumber,
}

impl Coloring {
    /// Whether a point of a face has a colour by itself, so that an SVG path can take it.
    pub fn suits_vectors(self) -> bool {
        match self {
            Self::Unshaded | Self::Material | Self::Side | Self::Normal => true,
            Self::Depth | Self::FaceNumber => false,
        }
    }

    /// Whether the mean of two colours still has a meaning, which anti-aliasing needs.
    pub fn can_be_averaged(self) -> bool {
        match self {
            Self::Unshaded | Self::Material | Self::Side | Self::Normal | Self::Depth => true,
            Self::FaceNumber => false,
        }
    }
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
    pub(crate) fn needs(self) -> Needs {
        let flat = Needs {
            coloring: Coloring::Material,
            normals: NormalSource::Flat,
            edges: Edges::None,
            shows_hidden: false,
            has_occlusion_and_outlines: false,
        };
        let creased = Needs { normals: NormalSource::FileOrCreased, ..flat };
        let drawing = Needs { coloring: Coloring::Unshaded, edges: Edges::All, ..flat };
        match self {
            Self::Auto => Needs { has_occlusion_and_outlines: true, ..creased },
            Self::Smooth => Needs { normals: NormalSource::Smooth, ..flat },
            Self::Flat => flat,
            Self::Sides => Needs { coloring: Coloring::Side, ..flat },
            Self::Normals => Needs { coloring: Coloring::Normal, ..creased },
            Self::Depth => Needs { coloring: Coloring::Depth, ..flat },
            Self::Wire => Needs { shows_hidden: true, ..drawing },
            Self::HiddenLine => drawing,
            Self::Edges => Needs { edges: Edges::Sharp, ..drawing },
            Self::Id => Needs { coloring: Coloring::FaceNumber, ..flat },
        }
    }

    /// Whether faces are drawn as edges alone.
    pub(crate) fn is_line_art(self) -> bool {
        self.needs().coloring == Coloring::Unshaded
    }
}
