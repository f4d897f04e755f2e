//! The body of an OFF file in binary.
//!
//! Geomview writes it big-endian, with a count of colour channels after each face. Other programs
//! write it little-endian, and some leave the colours out. Only the sizes tell which it is.

use super::builder::OffBuilder;
use super::layout::Layout;
use crate::diagnostic::{Diagnostic, Place};
use crate::formats::context::Context;
use crate::formats::convert::unscaled_colors::Spelling;
use crate::formats::diagnostics::{Result, diagnostic, with_place};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text::Scanner;

#[derive(Clone, Copy)]
struct Numbers<'a> {
    file: &'a [u8],
    offset: usize,
    endian: Endian,
}

impl Numbers<'_> {
    fn place(&self) -> Place {
        Place::Byte(self.offset as u64)
    }

    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        let value = scalar.read(&self.file[self.offset..], self.endian);
        let value = value.ok_or_else(|| {
            diagnostic("the file ends before all that it counts").at(self.place())
        })?;
        self.offset += scalar.size();
        Ok(value)
    }

    fn count(&mut self) -> Result<u64> {
        Ok(self.next(Scalar::U32)? as u64)
    }

    fn floats(&mut self, count: usize, list: &mut Vec<f64>) -> Result<()> {
        list.clear();
        (0..count).try_for_each(|_| self.next(Scalar::F32).map(|value| list.push(value)))
    }

    /// Whether this many faces with no colours would end where the file does.
    fn ends_with_bare_faces(mut self, faces: u64) -> bool {
        let all_read = (0..faces).all(|_| {
            let size = self.count().unwrap_or(0);
            size > 0 && (0..size).all(|_| self.count().is_ok())
        });
        all_read && self.file.len() - self.offset < 4
    }
}

pub(super) fn read(
    file: &[u8],
    mut header: Scanner,
    layout: Layout,
    context: &mut Context,
) -> Result<OffBuilder> {
    if layout.states_dimension {
        return Err(header.diagnostic("binary nOFF is not supported; save it as OFF"));
    }
    header.next_line();
    let offset = file.len() - header.unread().len();
    let [big, little] =
        [Endian::Big, Endian::Little].map(|endian| Numbers { file, offset, endian });
    // Read in the wrong order, a count is far larger.
    let total = |mut numbers: Numbers| Ok::<_, Diagnostic>(numbers.count()? + numbers.count()?);
    let mut numbers = if total(big)? <= total(little)? { big } else { little };
    let [vertices, faces, _edges] = [numbers.count()?, numbers.count()?, numbers.count()?];

    let mut builder = OffBuilder::new(layout, *context.limits());
    let mut floats = Vec::new();
    for _ in 0..vertices {
        context.progress().check()?;
        numbers.floats(layout.fixed_numbers() + 4 * usize::from(layout.color), &mut floats)?;
        builder.add_vertex(&floats, Spelling::Floats)?;
    }
    let has_colors = !numbers.ends_with_bare_faces(faces);
    for _ in 0..faces {
        context.progress().check()?;
        let place = numbers.place();
        let here = |error| with_place(Some(place), error);
        for _ in 0..numbers.count()? {
            builder.add_corner(numbers.next(Scalar::I32)?).map_err(here)?;
        }
        let channels = if has_colors { numbers.count()? } else { 0 };
        if channels > 4 {
            return Err(diagnostic(format!("a colour cannot have {channels} channels")).at(place));
        }
        numbers.floats(channels as usize, &mut floats)?;
        builder.end_face(place, &floats, Spelling::Floats).map_err(here)?;
    }
    Ok(builder)
}
