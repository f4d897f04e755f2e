//! The `DataArray` elements of an XML file, in every encoding.

use super::base64::Bytes;
use super::binary::{Compressor, Encoding};
use super::text_numbers;
use super::xml::Element;
use crate::diagnostic::Diagnostic;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted, with_place, with_prefix};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text::{self, Scanner};
use crate::formats::volume::{DataArray, Location, Number, NumberSource, Role};

/// The attributes of `PointData` and `CellData` that name an array.
const ROLES: [(&str, Role); 7] = [
    ("Scalars", Role::ActiveScalars),
    ("Vectors", Role::ActiveVectors),
    ("Tensors", Role::ActiveTensors),
    ("Normals", Role::Normals),
    ("TCoords", Role::TextureCoordinates),
    ("GlobalIds", Role::Identifiers),
    ("PedigreeIds", Role::Identifiers),
];

/// What is needed to read any array of one file.
#[derive(Clone, Copy)]
pub(super) struct Arrays<'a> {
    encoding: Encoding,
    appended: Option<&'a [u8]>,
    appended_is_raw: bool,
}

pub(super) struct XmlArray<'a> {
    file: Arrays<'a>,
    element: &'a Element<'a>,
    scalar: Scalar,
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match &*name.to_ascii_lowercase() {
        "int8" | "char" => Scalar::I8,
        "uint8" => Scalar::U8,
        "int16" => Scalar::I16,
        "uint16" => Scalar::U16,
        "int32" => Scalar::I32,
        "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float32" => Scalar::F32,
        "float64" => Scalar::F64,
        _ => return None,
    })
}

impl<'a> Arrays<'a> {
    pub fn new(root: &Element, appended: Option<&'a [u8]>) -> Result<Self> {
        let unknown = |key: &str, value: &str| {
            root.error(&format!("has the unknown `{key}` {}", quoted(value)))
        };
        let endian = match root.get("byte_order") {
            Some(order) if order.eq_ignore_ascii_case("BigEndian") => Endian::Big,
            _ => Endian::Little,
        };
        let header = match root.get("header_type").map(|name| (name, scalar(name))) {
            None | Some((_, Some(Scalar::U32 | Scalar::I32))) => Scalar::U32,
            Some((_, Some(Scalar::U64 | Scalar::I64))) => Scalar::U64,
            Some((name, _)) => return Err(unknown("header_type", name)),
        };
        let compressor = match root.get("compressor") {
            None => None,
            Some("vtkZLibDataCompressor") => Some(Compressor::Zlib),
            Some("vtkLZ4DataCompressor") => Some(Compressor::Lz4),
            Some("vtkLZMADataCompressor") => Some(Compressor::Lzma),
            Some(name) => return Err(unknown("compressor", name)),
        };
        let encoding = root.child("AppendedData").and_then(|data| data.get("encoding"));
        let appended_is_raw = encoding.is_some_and(|name| name.eq_ignore_ascii_case("raw"));
        Ok(Self { encoding: Encoding { endian, header, compressor }, appended, appended_is_raw })
    }

    pub fn open(self, element: &'a Element<'a>) -> Result<XmlArray<'a>> {
        let name = element.get("type").unwrap_or_default();
        let scalar = scalar(name).ok_or_else(|| {
            element.error(&format!("needs a type of number, not {}", quoted(name)))
        })?;
        Ok(XmlArray { file: self, element, scalar })
    }

    /// Reads the indices in the array of this name.
    pub fn indices(
        self,
        parent: &'a Element<'a>,
        name: &str,
        count: usize,
        context: &mut Context,
    ) -> Result<Vec<u32>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let element =
            named(parent, name).ok_or_else(|| parent.error(&format!("has no array `{name}`")))?;
        self.open(element)?.read(count, context)
    }

    /// Reads the arrays of a `PointData` or a `CellData`, for `count` elements.
    pub fn fields(
        self,
        data: &'a Element<'a>,
        location: Location,
        count: usize,
        context: &mut Context,
    ) -> Result<Vec<DataArray>> {
        let mut arrays = Vec::new();
        for (index, element) in
            data.children.iter().filter(|child| child.name.ends_with("Array")).enumerate()
        {
            let name = element
                .get("Name")
                .map_or_else(|| format!("array {}", index + 1), |name| text::name(name.as_bytes()));
            let components = element.count("NumberOfComponents")?.unwrap_or(1).max(1);
            let Ok(mut array) = self.open(element) else {
                context.warn(diagnostic(format!(
                    "left out the array {}, which is not numbers",
                    quoted(&name)
                )));
                continue;
            };
            let role = ROLES
                .iter()
                .find(|(key, _)| data.get(key).is_some_and(|own| Some(own) == element.get("Name")));
            let values = array.read_column(count.saturating_mul(components), context)?;
            arrays.push(DataArray {
                name,
                location,
                role: role.map_or(Role::Plain, |role| role.1),
                components,
                values,
            });
        }
        Ok(arrays)
    }
}

pub(super) fn named<'a>(parent: &'a Element<'a>, name: &str) -> Option<&'a Element<'a>> {
    parent
        .children
        .iter()
        .find(|child| child.get("Name").is_some_and(|own| own.eq_ignore_ascii_case(name)))
}

impl XmlArray<'_> {
    pub fn is_text(&self) -> bool {
        self.element.get("format").is_none_or(|format| format.eq_ignore_ascii_case("ascii"))
    }

    fn bytes(&self) -> Result<Bytes<'_>> {
        let Self { file, element, .. } = self;
        match &*element.get("format").unwrap_or_default().to_ascii_lowercase() {
            "binary" => Ok(Bytes::base64(element.text)),
            "appended" => {
                let offset =
                    element.count("offset")?.ok_or_else(|| diagnostic("it has no `offset`"))?;
                let data =
                    file.appended.ok_or_else(|| diagnostic("the file has no <AppendedData>"))?;
                let data = data
                    .get(offset..)
                    .ok_or_else(|| diagnostic("its `offset` is past the end of the file"))?;
                Ok(if file.appended_is_raw { Bytes::Raw(data) } else { Bytes::base64(data) })
            }
            other => Err(diagnostic(format!("its format {} is unknown", quoted(other)))),
        }
    }
}

impl NumberSource for XmlArray<'_> {
    fn scalar(&self) -> Scalar {
        self.scalar
    }

    fn read<T: Number>(&mut self, count: usize, context: &mut Context) -> Result<Vec<T>> {
        let element = self.element;
        let numbers = match count {
            0 => Ok(Vec::new()),
            _ if self.is_text() && element.text.is_empty() => Err(diagnostic("it is empty")),
            _ if self.is_text() => text_numbers::read(
                &mut Scanner::from_line(element.text, element.text_line),
                count,
                context,
            ),
            _ => self
                .bytes()
                .and_then(|bytes| self.file.encoding.read(bytes, self.scalar, count, context)),
        };
        numbers.map_err(|error| in_array(element, error))
    }
}

fn in_array(element: &Element, mut error: Diagnostic) -> Diagnostic {
    // The scanner has only this element's text.
    error.message =
        error.message.replace("found the end of the file", "found the end of the array");
    let name =
        element.get("Name").map_or("an array".into(), |name| format!("the array {}", quoted(name)));
    with_place(Some(element.place()), with_prefix(&format!("in {name}"), error))
}
