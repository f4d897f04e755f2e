//! The arrays on a piece's nodes and cells, which become its fields.

use glam::{DVec3, Vec4};

use crate::color::Rgba;
use crate::formats::column::Column;
use crate::scene::Scene;
use crate::scene::attributes::{COLOR, Domain, NORMAL};

/// A piece may have this many arrays. Joining pieces takes time by the square of their number.
pub(crate) const MAX_ARRAYS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Location {
    Nodes,
    Cells,
}

/// What the file says that an array is for. The earliest role gives the field that opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// Red, green, blue and perhaps opacity, as bytes. They are shown in place of a field.
    Colors,
    ActiveScalars,
    ActiveVectors,
    ActiveTensors,
    Plain,
    Identifiers,
    Normals,
    TextureCoordinates,
}

impl Role {
    /// Whether a model that has nothing better opens coloured by such an array.
    pub(super) fn is_result(self) -> bool {
        !matches!(self, Self::Colors | Self::Normals | Self::TextureCoordinates)
    }
}

#[derive(Debug)]
pub(crate) struct DataArray {
    pub name: String,
    pub location: Location,
    pub role: Role,
    pub components: usize,
    /// There are `components` values for each node or cell.
    pub values: Column,
}

impl DataArray {
    /// VTK takes active scalars of three or four bytes for colours.
    pub(super) fn detect_colors(&mut self) {
        let is_color = matches!((&self.values, self.components), (Column::U8(_), 3 | 4));
        self.role = match self.role {
            Role::ActiveScalars | Role::Colors if is_color => Role::Colors,
            Role::Colors => Role::ActiveScalars,
            role => role,
        };
    }

    /// Gives the scene this field, and the colours or normals that it holds.
    pub(super) fn add_to(self, scene: &mut Scene, domain: Domain) {
        let Self { name, role, components, values, .. } = self;
        let at = |element: usize, component: usize| {
            values.try_get(element * components + component).unwrap_or_default()
        };
        let vectors = (0..scene.count(domain))
            .map(|element| DVec3::new(at(element, 0), at(element, 1), at(element, 2)));
        match (role, domain) {
            (Role::Colors, Domain::Vertex | Domain::Cell) => {
                let color = |bytes: DVec3| {
                    Rgba::from_fractions(Vec4::from(((bytes / 255.0).as_vec3(), 1.0)))
                };
                scene.attributes.set(COLOR, domain, Vec::from_iter(vectors.map(color)));
            }
            // The normals of a volume's nodes are not those of its surface.
            (Role::Normals, Domain::Vertex) if components == 3 && scene.cells.blocks.is_empty() => {
                let normals = vectors.map(|normal| normal.normalize_or_zero().as_vec3());
                scene.attributes.set(NORMAL, domain, Vec::from_iter(normals));
            }
            _ => {}
        }
        values.into_field(scene, &name, domain, 0, components);
    }
}
