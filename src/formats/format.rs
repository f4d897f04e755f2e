//! What the loader knows of a format, and what a format says of a file that may be its own.

use std::cmp::Reverse;

use super::context::Context;
use super::diagnostics::Result;
use super::input::Input;
use super::limits::Limits;
use super::series::Series;
use super::text::{self, Scanner};
use crate::camera::Axis;
use crate::scene::Scene;

/// The bytes that detection looks at, which are enough to see past a licence at the top of a text file.
pub(super) const HEAD_LENGTH: usize = 64 << 10;

type ListSteps = fn(&[u8], &Limits) -> Result<Series>;

/// A row of the table of formats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    /// The name that `--format` takes and `info` prints.
    pub name: &'static str,
    /// Other names that `--format` takes.
    pub aliases: &'static [&'static str],
    /// The name in messages.
    pub(super) title: &'static str,
    /// Extensions are in lower case. A folder lists every file that has one of these.
    pub(super) extensions: &'static [&'static str],
    /// Other kinds of file have these extensions too, so a folder lists such a file only if its
    /// content is a model.
    pub(super) shared_extensions: &'static [&'static str],
    /// The up axis, or `None` where the reader takes it from the file.
    pub(super) up: Option<Axis>,
    /// Whether a file with only vertices is a point cloud.
    pub(super) lone_vertices_are_points: bool,
    /// Whether a cloud with no colours opens coloured by a field.
    pub(super) has_default_field: bool,
    /// Whether `detect` also accepts other formats, as it does if it looks only for a ZIP archive
    /// or a list of numbers. The extension of an unsupported format then overrules it.
    pub(super) detection_is_loose: bool,
    /// Whether the file is of this format, by its first raw bytes and its size. This is asked
    /// before any unpacking or decoding, for a format whose first bytes may be anything.
    pub(super) matches_size: fn(&[u8], u64) -> bool,
    /// Says why a file with this start is of the format, or `None` if it is not.
    pub(super) detect: fn(&Head) -> Option<Evidence>,
    /// A stricter test of a head that `detect` accepted, for listing a shared extension.
    pub(super) confirm: fn(&[u8]) -> bool,
    /// Parses the file. Every index in the scene must be in range.
    pub(super) read: fn(&mut Input, &mut Context) -> Result<Scene>,
    /// A format that only lists the files of a series has this in place of `read`.
    pub(super) list: Option<ListSteps>,
}

impl Format {
    pub(super) fn has_extension(&self, extension: &str) -> bool {
        self.extensions.contains(&extension) || self.shared_extensions.contains(&extension)
    }
}

/// Why a file seems to be of a format, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Its binary data makes sense when read so.
    Plausible,
    /// The line with this number is typical of the format. An earlier line is stronger.
    Line(Reverse<u64>),
    /// It starts with the format's magic number or keyword.
    Signature,
}

/// The start of a file, unpacked, and decoded if it is text.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub bytes: &'a [u8],
    /// The extension is in lower case, and empty if there is none.
    pub extension: &'a str,
    pub is_binary: bool,
}

impl<'a> Head<'a> {
    pub fn new(bytes: &'a [u8], extension: &'a str) -> Self {
        Self { bytes, extension, is_binary: text::is_binary(bytes) }
    }

    /// A scanner at the first word, past any comments.
    pub fn scanner(&self) -> Scanner<'a> {
        let mut scanner = Scanner::new(self.bytes);
        scanner.find_word();
        scanner
    }

    /// Tests the first line of a text file that is no comment.
    pub fn first_line(&self, is_typical: impl FnOnce(Scanner) -> bool) -> Option<Evidence> {
        let scanner = self.scanner();
        (!self.is_binary && is_typical(scanner)).then(|| Evidence::Line(Reverse(scanner.line())))
    }

    /// Finds the first typical line of a text file.
    pub fn any_line(&self, is_typical: impl Fn(Scanner) -> bool) -> Option<Evidence> {
        let mut scanner = self.scanner();
        while !self.is_binary && scanner.find_word() {
            if is_typical(scanner) {
                return Some(Evidence::Line(Reverse(scanner.line())));
            }
            scanner.next_line();
        }
        None
    }
}
