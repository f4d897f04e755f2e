//! The ZIP archive that a 3MF file is. Its files are called *members* here.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::formats::context::Context;
use crate::formats::diagnostics::{Result, diagnostic, quoted};
use crate::formats::input::{Input, read_to_end};
use crate::formats::text;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    members: BTreeMap<String, usize>,
    unpacked: u64,
}

/// Names in a package ignore case and escapes, and may start with a slash.
pub(super) fn normalized(path: &str) -> String {
    let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    path.replace('\\', "/").trim_start_matches(['/', '.']).to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(file: &'a [u8]) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(file)).map_err(|error| {
            diagnostic(format!("the ZIP archive is damaged or cut short: {error}"))
        })?;
        let mut members = BTreeMap::new();
        for index in 0..archive.len() {
            if let Some(Ok(name)) = archive.name_for_index(index) {
                members.insert(normalized(&name), index);
            }
        }
        Ok(Self { archive, members, unpacked: 0 })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.keys().map(String::as_str)
    }

    pub fn has(&self, path: &str) -> bool {
        self.members.contains_key(&normalized(path))
    }

    /// A member's name as the archive has it.
    pub fn spelling(&self, path: &str) -> String {
        let name = self
            .members
            .get(&normalized(path))
            .and_then(|&index| self.archive.name_for_index(index)?.ok());
        name.unwrap_or(path.into()).into_owned()
    }

    pub fn bytes(&mut self, path: &str, context: &Context) -> Result<Vec<u8>> {
        let index = self.members.get(&normalized(path));
        let index =
            index.ok_or_else(|| diagnostic(format!("the archive has no {}", quoted(path))))?;
        let member = self.archive.by_index(*index);
        let member = member
            .map_err(|error| diagnostic(format!("{} cannot be unpacked: {error}", quoted(path))))?;
        let size = member.size();
        self.unpacked = self.unpacked.saturating_add(size);
        context.limits().check_data(self.unpacked)?;
        // One more byte is read, so that the checksum is reached, or the size shown to be false.
        let bytes = read_to_end(
            &mut member.take(size.saturating_add(1)),
            context.limits(),
            context.progress(),
        )?;
        if bytes.len() as u64 != size {
            return Err(diagnostic(format!(
                "{} is not of the size that the archive says",
                quoted(path)
            )));
        }
        Ok(bytes)
    }

    pub fn text(&mut self, path: &str, context: &Context) -> Result<String> {
        let mut input = Input::of_bytes(
            self.bytes(path, context)?.into(),
            *context.limits(),
            context.progress(),
        );
        text::to_ascii_compatible(&mut input)?;
        Ok(String::from_utf8(input.into_rest()?)
            .unwrap_or_else(|error| text::decode(error.as_bytes()).into_owned()))
    }
}
