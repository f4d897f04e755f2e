//! Gmsh's types of element. Its corners come first, in an order that suits VTK's shapes.

use crate::formats::diagnostics::{Result, diagnostic};
use crate::scene::cells::shape::Shape;

#[derive(Clone, Copy)]
pub(super) struct ElementType {
    pub shape: Shape,
    pub dimension: i64,
    pub nodes: usize,
}

/// A type's number and how many nodes it has.
type Orders = &'static [(u8, u16)];

/// Each shape has its dimension and its types.
#[rustfmt::skip]
const SHAPES: [(Shape, i64, Orders); 9] = [
    (Shape::Tetrahedron, 3, &[
        (4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (71, 84), (72, 120),
        (73, 165), (74, 220), (75, 286), (79, 34), (80, 40), (81, 46), (82, 52), (83, 58), (137, 16),
    ]),
    (Shape::Triangle, 2, &[
        (2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21), (42, 28),
        (43, 36), (44, 45), (45, 55), (46, 66), (52, 18), (53, 21), (54, 24), (55, 27), (56, 30),
    ]),
    (Shape::Hexahedron, 3, &[
        (5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (95, 343), (96, 512), (97, 729),
        (98, 1000), (99, 32), (100, 44), (101, 56), (102, 68), (103, 80), (104, 92), (105, 104),
    ]),
    (Shape::Quadrilateral, 2, &[
        (3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20),
        (47, 49), (48, 64), (49, 81), (50, 100), (51, 121), (57, 24), (58, 28), (59, 32), (60, 36),
        (61, 40),
    ]),
    (Shape::Wedge, 3, &[
        (6, 6), (13, 18), (18, 15), (90, 40), (91, 75), (106, 126), (107, 196), (108, 288),
        (109, 405), (110, 550), (111, 24), (112, 33), (113, 42), (114, 51), (115, 60), (116, 69),
        (117, 78),
    ]),
    (Shape::Pyramid, 3, &[
        (7, 5), (14, 14), (19, 13), (118, 30), (119, 55), (120, 91), (121, 140), (122, 204),
        (123, 285), (124, 385), (125, 21), (126, 29), (127, 37), (128, 45), (129, 53), (130, 61),
        (131, 69),
    ]),
    (Shape::Line, 1, &[
        (1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7), (63, 8), (64, 9), (65, 10), (66, 11),
    ]),
    (Shape::Points, 0, &[(15, 1)]),
    // A trihedron has no volume. It joins a quadrilateral to two triangles.
    (Shape::Empty, 3, &[(140, 4)]),
];

impl ElementType {
    pub fn numbered(number: i64) -> Result<Self> {
        let found = SHAPES.iter().find_map(|&(shape, dimension, orders)| {
            let &(_, nodes) = orders.iter().find(|order| i64::from(order.0) == number)?;
            Some(Self { shape, dimension, nodes: nodes.into() })
        });
        found.ok_or_else(|| diagnostic(format!("facetty does not read elements of type {number}")))
    }
}
