//! A surface's samples at even steps of u and v.

use glam::DVec3;

use super::formula::{Formula, Variable};
use crate::parallel;

/// The values from `from` to `to` in equal steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subdivision {
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

impl Subdivision {
    /// The value is exact at both ends, and at the middle of a range about zero.
    pub fn value(self, step: usize) -> f64 {
        let t = step as f64 / self.count as f64;
        self.from * (1.0 - t) + self.to * t
    }
}

pub(super) struct Grid {
    pub u: Subdivision,
    pub v: Subdivision,
    /// Each row has one v. A sample is not finite where a formula is undefined.
    pub samples: Vec<DVec3>,
}

impl Grid {
    pub fn sample(coordinates: &[Formula; 3], u: Subdivision, v: Subdivision) -> Self {
        let us = Formula::Row((0..=u.count).map(|step| u.value(step)).collect());
        let along_u = coordinates.each_ref().map(|formula| formula.substitute(Variable::U, &us));
        let mut samples = vec![DVec3::ZERO; (u.count + 1) * (v.count + 1)];
        parallel::for_each(samples.chunks_mut(u.count + 1).enumerate(), |(step, row)| {
            let v = Formula::Number(v.value(step));
            let [x, y, z] = along_u.each_ref().map(|formula| formula.substitute(Variable::V, &v));
            for (column, sample) in row.iter_mut().enumerate() {
                *sample = DVec3::new(x.value(column), y.value(column), z.value(column));
            }
        });
        Self { u, v, samples }
    }

    /// Another formula's value at each sample.
    pub fn values(&self, formula: &Formula) -> impl Iterator<Item = f64> {
        let us = Formula::Row((0..=self.u.count).map(|step| self.u.value(step)).collect());
        let along_u = formula.substitute(Variable::U, &us);
        (0..=self.v.count).flat_map(move |step| {
            let row = along_u.substitute(Variable::V, &Formula::Number(self.v.value(step)));
            (0..self.width()).map(move |column| row.value(column))
        })
    }

    pub fn width(&self) -> usize {
        self.u.count + 1
    }

    pub fn index(&self, column: usize, row: usize) -> usize {
        row * self.width() + column
    }

    /// The segments of the curves along which `constant` is so: `steps` + 1 of them, evenly apart.
    pub fn curves(&self, constant: Variable, steps: usize) -> impl Iterator<Item = [usize; 2]> {
        let ((across, gap), (along, stride)) = match constant {
            Variable::U => ((self.u.count, 1), (self.v.count, self.width())),
            Variable::V => ((self.v.count, self.width()), (self.u.count, 1)),
        };
        (0..=across).step_by(across / steps).flat_map(move |curve| {
            (0..along).map(move |step| [step, step + 1].map(|step| curve * gap + step * stride))
        })
    }
}
