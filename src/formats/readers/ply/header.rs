//! The text at the top of a PLY file, which declares its elements and their properties.

use crate::formats::diagnostics::{Result, quoted};
use crate::formats::input::scalar::{Endian, Scalar};
use crate::formats::text::{self, Scanner};

#[derive(Default)]
pub(super) struct Header {
    /// The byte order, or `None` for a body in text.
    pub endian: Option<Endian>,
    pub elements: Vec<Element>,
    pub textures: Vec<String>,
    /// The byte and the line at which the body starts.
    pub length: usize,
    pub next_line: u64,
}

pub(super) struct Element {
    /// The name is in lower case, as are the names of properties.
    pub name: String,
    pub count: u64,
    pub line: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: String,
    /// The name as the file has it.
    pub spelling: String,
    pub scalar: Scalar,
    /// The type of a list's length.
    pub list: Option<Scalar>,
}

impl Header {
    pub fn parse(head: &[u8]) -> Result<Self> {
        let mut header = Self::default();
        let mut scanner = Scanner::new(head);
        let mut buffer = [0; 16];
        scanner.find_word();
        if { scanner }.keyword(&mut buffer) != b"ply" {
            return Err(scanner.expected("`ply`"));
        }
        loop {
            scanner.next_line();
            scanner.find_word();
            let start = scanner;
            match scanner.keyword(&mut buffer) {
                b"format" => header.endian = endian(&mut scanner)?,
                b"element" => header.elements.push(Element {
                    name: name(&mut scanner)?,
                    count: scanner.count("the number of elements")?,
                    line: scanner.line(),
                    properties: Vec::new(),
                }),
                b"property" => {
                    let element = header.elements.last_mut();
                    let element = element.ok_or_else(|| start.expected("`element` first"))?;
                    element.properties.push(property(&mut scanner)?);
                }
                b"comment" => {
                    if scanner.keyword(&mut buffer) == b"texturefile" {
                        header.textures.push(text::decode(scanner.phrase()).into_owned());
                    }
                }
                b"end_header" => {
                    let before = &head[..head.len() - start.unread().len()];
                    let binary_body = after_line_end(before, scanner.unread());
                    scanner.next_line();
                    let body = if header.endian.is_some() { binary_body } else { scanner.unread() };
                    (header.length, header.next_line) = (head.len() - body.len(), scanner.line());
                    return Ok(header);
                }
                // Old exporters leave remarks with no `comment` before them.
                _ if start.unread().first().is_some_and(u8::is_ascii_alphabetic) => {}
                _ => return Err(start.expected("`end_header`")),
            }
        }
    }
}

/// A binary body may begin with the byte of a line end, so exactly one is skipped. The line
/// before tells whether a CR stands alone.
fn after_line_end<'a>(before: &[u8], rest: &'a [u8]) -> &'a [u8] {
    let returns_alone = before.iter().rfind(|byte| b"\r\n".contains(byte)) == Some(&b'\r');
    let blanks = rest.iter().take_while(|byte| b" \t".contains(byte)).count();
    match &rest[blanks..] {
        [b'\r', b'\n', body @ ..] if !returns_alone => body,
        [b'\r' | b'\n', body @ ..] => body,
        _ => rest,
    }
}

fn endian(scanner: &mut Scanner) -> Result<Option<Endian>> {
    match name(scanner)?.as_str() {
        "ascii" => Ok(None),
        "binary_little_endian" => Ok(Some(Endian::Little)),
        "binary_big_endian" => Ok(Some(Endian::Big)),
        other => Err(scanner.diagnostic(format!("{} is not a PLY encoding", quoted(other)))),
    }
}

fn name(scanner: &mut Scanner) -> Result<String> {
    let word = scanner.word().ok_or_else(|| scanner.expected("a name"))?;
    Ok(text::name(word).to_lowercase())
}

fn property(scanner: &mut Scanner) -> Result<Property> {
    let mut list = None;
    if { *scanner }.keyword(&mut [0; 16]) == b"list" {
        scanner.word();
        list = Some(scalar(scanner)?);
    }
    let scalar = scalar(scanner)?;
    let spelling = text::name({ *scanner }.word().unwrap_or_default());
    Ok(Property { list, scalar, name: name(scanner)?, spelling })
}

fn scalar(scanner: &mut Scanner) -> Result<Scalar> {
    let start = *scanner;
    Ok(match scanner.keyword(&mut [0; 16]) {
        b"char" | b"int8" => Scalar::I8,
        b"uchar" | b"uint8" => Scalar::U8,
        b"short" | b"int16" => Scalar::I16,
        b"ushort" | b"uint16" => Scalar::U16,
        b"int" | b"int32" => Scalar::I32,
        b"uint" | b"uint32" => Scalar::U32,
        b"int64" => Scalar::I64,
        b"uint64" => Scalar::U64,
        b"float" | b"float32" => Scalar::F32,
        b"double" | b"float64" => Scalar::F64,
        _ => return Err(start.expected("a type such as `float` or `uchar`")),
    })
}
