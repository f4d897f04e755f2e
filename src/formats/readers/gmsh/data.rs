//! A *view* is Gmsh's word for a field. It has a section for each time step and each partition.

use std::collections::HashMap;

use super::mesh::GmshMesh;
use super::stream::Stream;
use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place};
use crate::formats::limits::BYTES_PER_NAME;
use crate::formats::volume::{DataArray, Location, Role};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum DataKind {
    Nodes,
    Elements,
    /// Each element has values of its own at its nodes.
    ElementNodes,
}

/// The values are read once it is known which step is the last.
#[derive(Default)]
pub(super) struct Views<'a> {
    views: Vec<View<'a>>,
    places: HashMap<(String, DataKind), usize>,
}

struct View<'a> {
    name: String,
    kind: DataKind,
    /// The step's number and its time.
    step: (i64, f64),
    has_other_steps: bool,
    components: usize,
    /// Where each section's values start, and how many items it has.
    sections: Vec<(Stream<'a>, usize)>,
}

impl<'a> Views<'a> {
    /// Reads a section's header, and skips its values.
    pub fn note(
        &mut self,
        kind: DataKind,
        section: &str,
        stream: &mut Stream<'a>,
        context: &mut Context,
    ) -> Result<()> {
        context.spend_items(1, BYTES_PER_NAME)?;
        let mut text = stream.as_text();
        let (mut name, mut time, mut integers) = (String::new(), 0.0, [0, 1, 0]);
        for index in 0..text.count("the number of string tags")? {
            let tag = text.name();
            name = if index == 0 { tag } else { name };
        }
        for index in 0..text.count("the number of real tags")? {
            let tag = text.float("a real tag")?;
            time = if index == 0 { tag } else { time };
        }
        for index in 0..text.count("the number of integer tags")? {
            let tag = text.integer("an integer tag")?;
            if let Some(own) = integers.get_mut(index) {
                *own = tag;
            }
        }
        stream.resume_at(text);
        let [number, components, count] = integers;
        let components = stream.checked_count(components, "the number of components")?.max(1);
        let values = (*stream, stream.checked_count(count, "the number of values")?);
        stream.skip_to_end(section);

        let name = if name.is_empty() { format!("view {}", self.views.len() + 1) } else { name };
        let place = *self.places.entry((name.clone(), kind)).or_insert(self.views.len());
        let new = View {
            name,
            kind,
            step: (number, time),
            has_other_steps: false,
            components,
            sections: vec![values],
        };
        match self.views.get_mut(place) {
            None => self.views.push(new),
            Some(view) if view.step == new.step && view.components == components => {
                view.sections.push(values)
            }
            Some(view) if view.step <= new.step => *view = View { has_other_steps: true, ..new },
            Some(view) => view.has_other_steps = true,
        }
        Ok(())
    }

    pub fn read(self, mesh: &GmshMesh, context: &mut Context) -> Result<Vec<DataArray>> {
        self.views.into_iter().map(|view| view.read(mesh, context)).collect()
    }
}

impl View<'_> {
    /// A node or an element that the view gives no value has NaN.
    fn read(self, mesh: &GmshMesh, context: &mut Context) -> Result<DataArray> {
        let Self { name, kind, components, .. } = self;
        let (location, count) = match kind {
            DataKind::Elements => (Location::Cells, mesh.cells.shapes.len()),
            DataKind::Nodes | DataKind::ElementNodes => (Location::Nodes, mesh.positions.len()),
        };
        context.spend_items(count.saturating_mul(components + 1), size_of::<f64>())?;
        let mut means = Means {
            sums: vec![0.0; count * components],
            counts: vec![0; count],
            components,
            has_strays: false,
        };
        for (mut stream, items) in self.sections {
            let read = (0..items).try_for_each(|_| means.read_item(kind, &mut stream, mesh));
            read.map_err(|error| with_place(Some(stream.place()), error))?;
        }
        let notes = [
            (self.has_other_steps, "has several time steps, and the last is shown"),
            (
                kind == DataKind::ElementNodes,
                "has values for each element's own nodes, and their mean at each node is shown",
            ),
            (
                means.has_strays,
                "has values for nodes or elements that are not there, which are left out",
            ),
        ];
        for (_, note) in notes.into_iter().filter(|&(applies, _)| applies) {
            context.warn(diagnostic(format!("the view {} {note}", quoted(&name))));
        }
        for (sums, count) in means.sums.chunks_mut(components).zip(means.counts) {
            sums.iter_mut().for_each(|sum| *sum /= f64::from(count));
        }
        Ok(DataArray {
            name,
            location,
            role: Role::Plain,
            components,
            values: Column::F64(means.sums),
        })
    }
}

/// The mean of the values that each node or element is given, which is mostly one.
struct Means {
    sums: Vec<f64>,
    counts: Vec<u32>,
    components: usize,
    has_strays: bool,
}

impl Means {
    fn read_item(&mut self, kind: DataKind, stream: &mut Stream, mesh: &GmshMesh) -> Result<()> {
        let tags = if kind == DataKind::Nodes { &mesh.node_tags } else { &mesh.element_tags };
        let index = tags.index(stream.integer("a tag")?);
        self.has_strays |= index.is_none();
        if kind != DataKind::ElementNodes {
            return self.read_value(index, stream);
        }
        let corners = index.map_or(&[][..], |cell| mesh.cells.nodes.get(cell as usize));
        (0..stream.integer("the number of nodes")?)
            .try_for_each(|node| self.read_value(corners.get(node as usize).copied(), stream))
    }

    fn read_value(&mut self, index: Option<u32>, stream: &mut Stream) -> Result<()> {
        for component in 0..self.components {
            let value = stream.float("a value")?;
            if let Some(index) = index {
                self.sums[index as usize * self.components + component] += value;
            }
        }
        if let Some(index) = index {
            self.counts[index as usize] += 1;
        }
        Ok(())
    }
}
