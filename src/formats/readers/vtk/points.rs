//! The positions of nodes, listed or on a lattice.

use glam::{DAffine3, DMat3, DVec3, Vec3};

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic};
use crate::formats::input::scalar::Scalar;
use crate::formats::volume::{Geometry, NumberSource, node_count};
use crate::scene::Precision;
use crate::scene::cells::lattice::Lattice;
use crate::scene::cells::topology::CellList;
use crate::scene::positions::Positions;

/// Text keeps all its digits, whatever type it claims.
pub(super) fn read(
    source: &mut impl NumberSource,
    count: usize,
    is_text: bool,
    context: &mut Context,
) -> Result<(Positions, Precision)> {
    context.limits().check_points(count as u64)?;
    let is_single = source.scalar() == Scalar::F32;
    let positions = if is_single && !is_text {
        let numbers: Vec<f32> = source.read(3 * count, context)?;
        Positions::from_offsets(
            DVec3::ZERO,
            numbers.as_chunks().0.iter().map(|&at| Vec3::from_array(at)).collect(),
        )
    } else {
        let numbers: Vec<f64> = source.read(3 * count, context)?;
        numbers.as_chunks().0.iter().map(|&at| DVec3::from_array(at)).collect()
    };
    Ok((positions, if is_single || is_text { Precision::Single } else { Precision::Double }))
}

/// The nodes of an image or a rectilinear grid along each axis, by their first and last index.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    first: [f64; 3],
    pub size: [usize; 3],
}

impl Extent {
    /// An extent whose last index is below its first is empty.
    pub fn new(ends: [f64; 6]) -> Result<Self> {
        if ends.iter().any(|&end| f64::from(end as i32) != end) {
            return Err(diagnostic("the grid's extent is not whole numbers of 32 bits"));
        }
        let size = [0, 2, 4].map(|at| (ends[at + 1] - ends[at] + 1.0) as usize);
        let size = if size.contains(&0) { [0; 3] } else { size };
        node_count(size)?;
        Ok(Self { first: [ends[0], ends[2], ends[4]], size })
    }

    pub fn node_count(self) -> usize {
        self.size.iter().product()
    }
}

/// Where the nodes of an image lie.
#[derive(Clone, Copy)]
pub(super) struct Image {
    pub origin: [f64; 3],
    pub spacing: [f64; 3],
    /// The rows of a matrix that turns the axes.
    pub direction: [f64; 9],
}

impl Default for Image {
    fn default() -> Self {
        Self { origin: [0.0; 3], spacing: [1.0; 3], direction: DMat3::IDENTITY.to_cols_array() }
    }
}

impl Image {
    pub fn geometry(self, extent: Extent, context: &mut Context) -> Result<Geometry> {
        context.spend_items(extent.size.iter().sum(), size_of::<f64>())?;
        let along = |axis: usize| {
            Vec::from_iter(
                (0..extent.size[axis])
                    .map(|index| (extent.first[axis] + index as f64) * self.spacing[axis]),
            )
        };
        let direction = DMat3::from_cols_array(&self.direction).transpose();
        Ok(lattice(
            [0, 1, 2].map(along),
            DAffine3::from_mat3_translation(direction, self.origin.into()),
        ))
    }
}

pub(super) fn lattice(axes: [Vec<f64>; 3], placement: DAffine3) -> Geometry {
    if axes.iter().any(Vec::is_empty) {
        return Geometry::Unstructured(Positions::default(), CellList::default());
    }
    Geometry::Lattice(Lattice::new(axes, placement))
}
