//! Fields: the named numbers that a file holds for its vertices, faces or cells.

use smallvec::SmallVec;

use super::Scene;
use super::attributes::{Array, Domain, Key, TransformRule, Value, Values};
use super::cells::block::Node;
use super::distance::{DISTANCE, DistanceField};

/// A field's attribute has this before its name, so that no file can name a built-in attribute.
const PREFIX: &str = "field ";
const COORDINATES: [&str; 3] = ["x", "y", "z"];

/// The number that is taken of a value with several components.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Component {
    #[default]
    Magnitude,
    /// The component with this index, from 0.
    Index(usize),
}

/// An array of any type of number. Small integers stay small, as a cloud has many of them.
#[derive(Clone, Copy)]
enum Numbers<'a> {
    U8(&'a Array<u8>),
    U16(&'a Array<u16>),
    I32(&'a Array<i32>),
    F32(&'a Array<f32>),
    F64(&'a Array<f64>),
}

macro_rules! with_array {
    ($numbers:expr, $array:ident => $body:expr) => {
        match $numbers {
            Numbers::U8($array) => $body,
            Numbers::U16($array) => $body,
            Numbers::I32($array) => $body,
            Numbers::F32($array) => $body,
            Numbers::F64($array) => $body,
        }
    };
}

impl<'a> Numbers<'a> {
    fn of(values: &'a Values) -> Option<Self> {
        match values {
            Values::U8(array) => Some(Self::U8(array)),
            Values::U16(array) => Some(Self::U16(array)),
            Values::I32(array) => Some(Self::I32(array)),
            Values::F32(array) => Some(Self::F32(array)),
            Values::F64(array) => Some(Self::F64(array)),
            Values::Vec2(_) | Values::Vec3(_) | Values::Rgba(_) => None,
        }
    }

    #[inline]
    fn get(self, element: usize, component: Component) -> Option<f64> {
        fn take<T: Copy + Into<f64>>(values: &[T], component: Component) -> Option<f64> {
            match (values, component) {
                (&[only], Component::Magnitude) => Some(only.into()),
                (_, Component::Magnitude) => {
                    Some(values.iter().map(|&value| value.into().powi(2)).sum::<f64>().sqrt())
                }
                (_, Component::Index(index)) => values.get(index).map(|&value| value.into()),
            }
        }
        with_array!(self, array => take(array.get_components(element)?, component))
    }
}

/// One field of a scene. Scenes that were joined may give it several arrays.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub name: &'a str,
    scene: &'a Scene,
    /// The axis of a coordinate, which has no arrays.
    axis: Option<usize>,
    arrays: SmallVec<[(Domain, Numbers<'a>); 1]>,
}

impl Scene {
    /// Gives the scene a field of `u8`, `u16`, `i32`, `f32` or `f64`, in place of one of that name.
    pub fn set_field<T: Value + Into<f64>>(
        &mut self,
        name: &str,
        domain: Domain,
        array: impl Into<Array<T>>,
    ) {
        self.attributes.set(
            Key::new(&format!("{PREFIX}{name}"), TransformRule::Invariant),
            domain,
            array,
        );
    }

    pub fn remove_field(&mut self, name: &str) {
        self.attributes
            .remove(Key::<f64>::new(&format!("{PREFIX}{name}"), TransformRule::Invariant));
    }

    /// The file's own fields, in its order.
    pub fn fields(&self) -> Vec<Field<'_>> {
        let mut fields: Vec<Field> = Vec::new();
        let mut places = foldhash::HashMap::default();
        for (name, domain, values) in self.attributes.iter() {
            let (Some(name), Some(numbers)) = (name.strip_prefix(PREFIX), Numbers::of(values))
            else {
                continue;
            };
            let place = *places.entry(name).or_insert(fields.len());
            if place == fields.len() {
                fields.push(Field { name, scene: self, axis: None, arrays: SmallVec::new() });
            }
            fields[place].arrays.push((domain, numbers));
        }
        fields
    }

    /// The file's own fields, and then each coordinate whose name none of them has.
    pub fn fields_and_coordinates(&self) -> Vec<Field<'_>> {
        let mut fields = self.fields();
        for (axis, name) in COORDINATES.into_iter().enumerate() {
            if fields.iter().all(|field| field.name != name) {
                fields.push(Field { name, scene: self, axis: Some(axis), arrays: SmallVec::new() });
            }
        }
        fields
    }

    /// The field or the coordinate of this name, or else of this name in another letter case.
    pub fn field(&self, name: &str) -> Option<Field<'_>> {
        let fields = self.fields_and_coordinates();
        let exact = fields.iter().find(|field| field.name == name);
        exact.or_else(|| fields.iter().find(|field| field.name.eq_ignore_ascii_case(name))).cloned()
    }
}

impl Field<'_> {
    pub fn domain(&self) -> Domain {
        self.arrays.first().map_or(Domain::Vertex, |&(domain, _)| domain)
    }

    /// The distance from an older scene is known between the vertices too.
    pub fn as_distance(&self) -> Option<&DistanceField> {
        if self.name == DISTANCE { self.scene.distance.as_deref() } else { None }
    }

    pub fn components(&self) -> usize {
        self.arrays
            .iter()
            .map(|&(_, numbers)| with_array!(numbers, array => array.components()))
            .max()
            .unwrap_or(1)
    }

    /// Whether the file stores it as whole numbers.
    pub fn is_integer(&self) -> bool {
        let is_float =
            |(_, numbers): &(Domain, Numbers)| matches!(numbers, Numbers::F32(_) | Numbers::F64(_));
        self.axis.is_none() && !self.arrays.iter().any(is_float)
    }

    /// Each domain that has values, once.
    pub fn domains(&self) -> impl Iterator<Item = Domain> {
        let has = |&domain: &Domain| {
            domain == self.domain() || self.arrays.iter().any(|&(own, _)| own == domain)
        };
        [Domain::Vertex, Domain::Corner, Domain::Face, Domain::Line, Domain::Cell, Domain::Node]
            .into_iter()
            .filter(has)
    }

    #[inline]
    pub fn get(&self, domain: Domain, element: usize, component: Component) -> Option<f64> {
        if let (Some(axis), Domain::Vertex) = (self.axis, domain) {
            return Some(self.scene.positions.get(element as u32)[axis]);
        }
        let mut arrays = self.arrays.iter().filter(|&&(own, _)| own == domain);
        arrays.find_map(|&(_, numbers)| numbers.get(element, component))
    }

    /// The vertex's own value, or else that of the node or the cell that it stands for.
    #[inline]
    pub fn at_vertex(&self, vertex: u32, component: Component) -> Option<f64> {
        let cells = &self.scene.cells;
        self.get(Domain::Vertex, vertex as usize, component)
            .or_else(|| self.get(Domain::Node, cells.node_of_vertex(vertex)?, component))
            .or_else(|| self.at_cell(cells.of_vertex(vertex)?, component))
    }

    #[inline]
    pub fn at_node(&self, node: Node, component: Component) -> Option<f64> {
        match (node, self.axis) {
            (Node::Vertex(vertex), _) => self.get(Domain::Vertex, vertex as usize, component),
            (Node::OfLattice(node), None) => self.get(Domain::Node, node as usize, component),
            (Node::OfLattice(node), Some(axis)) => {
                Some(self.scene.cells.node_position(node as usize)?[axis])
            }
        }
    }

    #[inline]
    pub fn at_cell(&self, cell: usize, component: Component) -> Option<f64> {
        self.get(Domain::Cell, cell, component)
    }

    /// The value that a face has all over: its own, or else its cell's.
    #[inline]
    pub fn at_face(&self, face: usize, component: Component) -> Option<f64> {
        self.get(Domain::Face, face, component)
            .or_else(|| self.at_cell(self.scene.cells.of_face(face)?, component))
    }

    /// The line's own value, its cell's, or else that of the vertex at one of its ends.
    pub fn at_line(&self, line: usize, vertex: u32, component: Component) -> Option<f64> {
        self.get(Domain::Line, line, component)
            .or_else(|| self.at_cell(self.scene.cells.of_line(line)?, component))
            .or_else(|| self.at_vertex(vertex, component))
    }
}
