//! A cloud's points, made from columns a block at a time and then joined.

use std::collections::HashSet;

use glam::{DVec3, Vec3};

use super::layout::{ColorColumns, FieldColumn, Layout};
use crate::color::Rgba;
use crate::formats::column::Column;
use crate::formats::convert::colors;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::limits::{collect, extend, reserve};
use crate::scene::Scene;
use crate::scene::attributes::{COLOR, Domain, NORMAL};
use crate::scene::positions::Positions;

/// The most fields that one kind of element may have.
pub(crate) const MAX_FIELDS: usize = 1000;

#[derive(Default)]
pub(crate) struct Cloud {
    /// The positions are all here while single precision loses nothing, and else all in `double`.
    single: Vec<Vec3>,
    double: Vec<DVec3>,
    normals: Vec<Vec3>,
    colors: Vec<Rgba>,
    unscaled: [Column; 3],
    fields: Vec<Column>,
}

impl Cloud {
    /// Every column must have a value for each point.
    pub fn of(layout: &Layout, mut columns: Vec<Column>) -> Result<Self> {
        let mut take = |column: usize| std::mem::take(&mut columns[column]);
        let mut cloud = Self::default();
        match layout.position.map(&mut take) {
            [Column::F32(x), Column::F32(y), Column::F32(z)] => {
                let all = x.iter().zip(&y).zip(&z);
                cloud.single = collect(all.map(|((&x, &y), &z)| Vec3::new(x, y, z)))?;
            }
            other if triples(&other).all(fits_single) => {
                cloud.single = collect(triples(&other).map(|position| position.as_vec3()))?;
            }
            other => cloud.double = collect(triples(&other))?,
        }
        if let Some(normal) = layout.normal {
            let columns = normal.map(&mut take);
            cloud.normals = collect(triples(&columns).map(|v| v.normalize_or_zero().as_vec3()))?;
        }
        match layout.color {
            Some(ColorColumns::Bytes { channels, alpha }) => {
                cloud.colors = match channels.map(&mut take) {
                    [Column::U8(r), Column::U8(g), Column::U8(b)] => {
                        let all = r.iter().zip(&g).zip(&b);
                        collect(all.map(|((&r, &g), &b)| Rgba::opaque(r, g, b)))?
                    }
                    other => scaled(&other, 255.0)?,
                };
                let alphas = alpha.map(&mut take).unwrap_or_default();
                for (color, alpha) in cloud.colors.iter_mut().zip(alphas.iter()) {
                    color.a = alpha as u8;
                }
            }
            Some(ColorColumns::Packed(column)) => {
                let unpack = |packed: f64| {
                    let [_, r, g, b] = (packed as i64 as u32).to_be_bytes();
                    Rgba::opaque(r, g, b)
                };
                cloud.colors = collect(take(column).iter().map(unpack))?;
            }
            Some(ColorColumns::Unscaled(channels)) => cloud.unscaled = channels.map(&mut take),
            None => {}
        }
        cloud.fields = layout.fields.iter().map(|field| take(field.column)).collect();
        Ok(cloud)
    }

    pub fn len(&self) -> usize {
        self.single.len() + self.double.len()
    }

    /// Makes room for this many points in all, in the largest lists that are in use.
    pub fn reserve_for(&mut self, count: usize) -> Result<()> {
        fn grow<T>(list: &mut Vec<T>, count: usize) -> Result<()> {
            let more = if list.is_empty() { 0 } else { count.saturating_sub(list.len()) };
            reserve(list, more)
        }
        grow(&mut self.single, count)?;
        grow(&mut self.double, count)?;
        grow(&mut self.normals, count)?;
        grow(&mut self.colors, count)
    }

    pub fn append(&mut self, layout: &Layout, more: Self) -> Result<()> {
        let before = self.len();
        if self.double.is_empty() && more.double.is_empty() {
            extend(&mut self.single, &more.single)?;
        } else {
            for single in [std::mem::take(&mut self.single), more.single] {
                reserve(&mut self.double, single.len())?;
                self.double.extend(single.iter().map(|position| position.as_dvec3()));
            }
            extend(&mut self.double, &more.double)?;
        }
        extend(&mut self.normals, &more.normals)?;
        extend(&mut self.colors, &more.colors)?;
        for (own, more) in self.unscaled.iter_mut().zip(more.unscaled) {
            own.append(more)?;
        }
        self.fields.resize(layout.fields.len(), Column::default());
        let added = self.len() - before;
        for ((own, mut more), field) in self.fields.iter_mut().zip(more.fields).zip(&layout.fields)
        {
            if layout.omits_zeros && own.is_empty() {
                if more.iter().all(|value| value == 0.0) {
                    continue;
                }
                *own = more.zeros(before * field.components)?;
            } else if more.is_empty() {
                more = own.zeros(added * field.components)?;
            }
            own.append(more)?;
        }
        Ok(())
    }

    /// Gives the scene its vertices, with all that they have.
    pub fn add_to(mut self, scene: &mut Scene, layout: &Layout) -> Result<()> {
        scene.positions = if self.double.is_empty() {
            Positions::from_offsets(DVec3::ZERO, self.single)
        } else {
            self.double.into()
        };
        let levels = self.unscaled.iter().flat_map(Column::iter).filter(|level| level.is_finite());
        let largest = levels.fold(0.0, f64::max);
        // Scanners that have no camera fill the colours with zeros.
        if largest > 0.0 {
            let full_scale = match largest {
                ..2.0 => 1.0,
                2.0..256.0 => 255.0,
                _ => 65535.0,
            };
            self.colors = scaled(&self.unscaled, full_scale)?;
        }
        scene.attributes.set(NORMAL, Domain::Vertex, self.normals);
        scene.attributes.set(COLOR, Domain::Vertex, colors::opaque_if_all_clear(self.colors));
        let omitted =
            layout.fields.iter().zip(&self.fields).filter(|(_, column)| column.is_empty());
        let omitted = Vec::from_iter(omitted.map(|(field, _)| quoted(&field.name)));
        if layout.omits_zeros && !omitted.is_empty() {
            let message = format!("left out fields that are 0 throughout: {}", omitted.join(", "));
            scene.warnings.push(diagnostic(message));
        }
        set_fields(scene, Domain::Vertex, 0, &layout.fields, self.fields);
        Ok(())
    }

    pub fn into_scene(self, layout: &Layout) -> Result<Scene> {
        let mut scene = Scene::default();
        self.add_to(&mut scene, layout)?;
        Ok(scene)
    }
}

/// `columns` has one for each field, for the elements from `first` on.
/// A name that is repeated gets the field's number after it.
pub(crate) fn set_fields(
    scene: &mut Scene,
    domain: Domain,
    first: usize,
    fields: &[FieldColumn],
    columns: Vec<Column>,
) {
    let mut taken = HashSet::new();
    for (index, (field, column)) in fields.iter().zip(columns).enumerate().take(MAX_FIELDS) {
        let mut name = field.name.clone();
        while name.is_empty() || !taken.insert(name.clone()) {
            name = format!("{name}_{}", index + 1);
        }
        column.into_field(scene, &name, domain, first, field.components);
    }
    if fields.len() > MAX_FIELDS {
        scene
            .warnings
            .push(diagnostic(format!("left out all fields after the first {MAX_FIELDS}")));
    }
}

fn triples([x, y, z]: &[Column; 3]) -> impl ExactSizeIterator<Item = DVec3> {
    (0..x.len()).map(|row| DVec3::new(x.get(row), y.get(row), z.get(row)))
}

fn fits_single(position: DVec3) -> bool {
    (position.as_vec3().as_dvec3().cmpeq(position) | position.is_nan_mask()).all()
}

fn scaled(channels: &[Column; 3], full_scale: f64) -> Result<Vec<Rgba>> {
    let color = |levels: DVec3| Rgba::from_fractions((levels / full_scale).as_vec3().extend(1.0));
    collect(triples(channels).map(color))
}
