//! The shapes of cells, with their corners in VTK's order.

/// A cell of a higher order has the shape of its corners, which are its first nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A cell that is not drawn, such as a ghost.
    Empty,
    Points,
    Line,
    Polyline,
    Triangle,
    Quadrilateral,
    /// A rectangle whose corners are in rows.
    Pixel,
    Polygon,
    /// The second half of its nodes are on its edges.
    QuadraticPolygon,
    Strip,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    /// A box whose corners are in rows.
    Voxel,
    PentagonalPrism,
    HexagonalPrism,
    /// The convex hull of its nodes. A scene holds it as a polyhedron.
    Hull,
    /// A cell that lists its own faces.
    Polyhedron,
}

impl Shape {
    #[inline]
    pub fn is_solid(self) -> bool {
        self == Self::Polyhedron || !self.faces().is_empty()
    }

    /// Whether the cell is one polygon.
    pub fn is_polygon(self) -> bool {
        use Shape::*;
        matches!(self, Triangle | Quadrilateral | Pixel | Polygon | QuadraticPolygon)
    }

    /// How many of a cell's nodes are corners.
    #[inline]
    pub fn corner_count(self, nodes: usize) -> usize {
        match self {
            Self::Empty | Self::Polyhedron => 0,
            Self::Points | Self::Polyline | Self::Polygon | Self::Strip | Self::Hull => nodes,
            Self::QuadraticPolygon => nodes / 2,
            Self::Line => 2,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Pixel | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Hexahedron | Self::Voxel => 8,
            Self::PentagonalPrism => 10,
            Self::HexagonalPrism => 12,
        }
    }

    /// The corners of each face of a solid. They all run the same way round it.
    #[inline]
    pub fn faces(self) -> &'static [&'static [u8]] {
        match self {
            Self::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[0, 3, 2]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Self::Wedge => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Hexahedron => &[
                &[0, 3, 2, 1],
                &[4, 5, 6, 7],
                &[0, 1, 5, 4],
                &[1, 2, 6, 5],
                &[2, 3, 7, 6],
                &[3, 0, 4, 7],
            ],
            // A grid relies on this order: the low and the high side along each axis.
            Self::Voxel => &[
                &[0, 4, 6, 2],
                &[1, 3, 7, 5],
                &[0, 1, 5, 4],
                &[2, 6, 7, 3],
                &[0, 2, 3, 1],
                &[4, 5, 7, 6],
            ],
            Self::PentagonalPrism => &[
                &[0, 4, 3, 2, 1],
                &[5, 6, 7, 8, 9],
                &[0, 1, 6, 5],
                &[1, 2, 7, 6],
                &[2, 3, 8, 7],
                &[3, 4, 9, 8],
                &[4, 0, 5, 9],
            ],
            Self::HexagonalPrism => &[
                &[0, 5, 4, 3, 2, 1],
                &[6, 7, 8, 9, 10, 11],
                &[0, 1, 7, 6],
                &[1, 2, 8, 7],
                &[2, 3, 9, 8],
                &[3, 4, 10, 9],
                &[4, 5, 11, 10],
                &[5, 0, 6, 11],
            ],
            _ => &[],
        }
    }
}
