//! A *lattice* is the nodes of an image or a rectilinear grid, whose positions are not stored.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::scene::shared::SharedVec;

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// The coordinates along each axis, of which none is empty. The first axis runs fastest.
    pub axes: Arc<[Vec<f64>; 3]>,
    pub placement: DAffine3,
    /// How far a warp has moved each node. It is empty if there is none.
    pub shifts: SharedVec<DVec3>,
}

impl Lattice {
    pub fn new(axes: [Vec<f64>; 3], placement: DAffine3) -> Self {
        Self { axes: Arc::new(axes), placement, shifts: SharedVec::default() }
    }

    /// The number of nodes along each axis.
    #[inline]
    pub fn size(&self) -> [usize; 3] {
        self.axes.each_ref().map(Vec::len)
    }

    #[inline]
    pub fn position(&self, node: u32) -> DVec3 {
        let [x, y, z] = &*self.axes;
        let (row, i) = (node / x.len() as u32, node % x.len() as u32);
        let (k, j) = (row / y.len() as u32, row % y.len() as u32);
        let at_rest = DVec3::new(x[i as usize], y[j as usize], z[k as usize]);
        self.placement.transform_point3(at_rest)
            + self.shifts.get(node as usize).copied().unwrap_or_default()
    }

    pub(super) fn transform(&mut self, transform: DAffine3) {
        self.placement = transform * self.placement;
        self.shifts = self.shifts.iter().map(|&shift| transform.transform_vector3(shift)).collect();
    }
}
