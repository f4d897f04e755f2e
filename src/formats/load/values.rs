//! The file of `--values`, which gives a model one more field.

use std::path::Path;

use crate::formats::cloud::records::{Property, Records};
use crate::formats::column::Column;
use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, in_file};
use crate::formats::file_name;
use crate::formats::input::Input;
use crate::formats::input::scalar::Scalar;
use crate::formats::input::source::Source;
use crate::formats::readers::npy::array::{Array, MAGIC};
use crate::formats::text::{self, Blocks, Scanner};
use crate::scene::Scene;
use crate::scene::attributes::Domain;

struct Values {
    numbers: Column,
    /// The number of rows, where each holds as many of the numbers.
    rows: usize,
}

/// The path without the `HOST:` of a remote model.
pub(super) fn on_host_of<'a>(model: &Source, path: &'a Path) -> &'a Path {
    let prefix = model.host().map(|host| format!("{}:", host.login()));
    prefix.and_then(|prefix| path.to_str()?.strip_prefix(&prefix)).map_or(path, Path::new)
}

/// A point that was left out has kept its vertex, so the values line up with the file's points.
pub(super) fn add(scene: &mut Scene, path: &Path, context: &mut Context) -> Result<()> {
    let file = path.display().to_string();
    let count = scene.positions.len();
    context.watch(path);
    let values = context.open(path).and_then(|input| read(input, &file_name::extension(&file)));
    let Values { numbers, rows } = values.map_err(|error| in_file(&file, error))?;
    if rows != count && numbers.len() != count {
        let noun =
            if scene.faces.is_empty() && scene.lines.is_empty() { "points" } else { "vertices" };
        let message = format!("there are {rows} values, but {} has {count} {noun}", scene.name);
        return Err(in_file(&file, diagnostic(message)));
    }
    let name = text::name(file_name::stem(&file).as_bytes());
    let components = numbers.len() / count.max(1);
    numbers.into_field(scene, &name, Domain::Vertex, 0, components);
    scene.default_field = Some(name);
    Ok(())
}

fn read(mut input: Input, extension: &str) -> Result<Values> {
    if input.is_gzipped()? {
        input.gunzip()?;
    }
    let head = input.peek(256)?;
    if head.starts_with(MAGIC) {
        let array = Array::open(&mut input)?;
        if array.records.properties.iter().any(|property| property.components > 1) {
            return Err(diagnostic(
                "the members of a structured array of values must be single numbers",
            ));
        }
        let numbers = Column::interleaved(array.read(&mut input)?)?;
        Ok(Values { numbers, rows: array.rows as usize })
    } else if extension == "label" && head.iter().any(|&byte| byte < b'\t') {
        read_labels(&mut input)
    } else {
        text::to_ascii_compatible(&mut input)?;
        if text::is_binary(&input.peek(256)?) {
            return Err(diagnostic(
                "values must be text, a `.npy` array or a SemanticKITTI `.label` file",
            ));
        }
        read_text(&mut input)
    }
}

/// SemanticKITTI has 32 bits for each point: its class in the low half, and its instance above.
fn read_labels(input: &mut Input) -> Result<Values> {
    let records = Records { properties: vec![Property::new("", 0, Scalar::U16)], stride: 4 };
    let rows = input.remaining().div_ceil(4);
    input.limits.check_points(rows)?;
    let numbers = Column::interleaved(records.read_columns(input, rows)?)?;
    Ok(Values { numbers, rows: rows as usize })
}

/// The first line may be a header. Lines of unequal length are read as one long list.
fn read_text(input: &mut Input) -> Result<Values> {
    let (limits, mut blocks) = (input.limits, Blocks::new(input, 1));
    let (mut numbers, mut rows, mut width) = (Column::default(), 0, None);
    let (mut is_first, mut is_table) = (true, true);
    while let Some(block) = blocks.next()? {
        let mut scanner = block.scanner();
        while scanner.find_word() {
            let before = numbers.len();
            match read_line(&mut scanner, &mut numbers) {
                Err(_) if is_first && numbers.is_empty() => {}
                Err(error) => return Err(error),
                Ok(()) => {
                    let added = numbers.len() - before;
                    is_table &= *width.get_or_insert(added) == added;
                    rows += 1;
                }
            }
            is_first = false;
            scanner.next_line();
        }
        limits.check_points(numbers.len() as u64)?;
    }
    Ok(Values { rows: if is_table && rows > 1 { rows } else { numbers.len() }, numbers })
}

fn read_line(scanner: &mut Scanner, numbers: &mut Column) -> Result<()> {
    while scanner.has_word() {
        if let Some(value) = scanner.try_number() {
            numbers.push(value)?;
            continue;
        }
        let (start, word) = (*scanner, scanner.word().unwrap_or_default());
        let separator = if word.contains(&b';') { b';' } else { b',' };
        for cell in word.split(|&byte| byte == separator).filter(|cell| !cell.is_empty()) {
            numbers
                .push(Scanner::new(cell).try_number().ok_or_else(|| start.expected("a number"))?)?;
        }
    }
    Ok(())
}
