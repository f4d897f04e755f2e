//! From a file's bytes to a scene. A format is a module in `readers` and a row in `table`.
//!
//! A *companion* is a file that a model names: a material library, a texture or a buffer. A
//! *block* is a piece of a large file, parsed on its own while the next is read. The *head* is the
//! start of a file, from which its format is detected.

mod cloud;
mod column;
mod context;
mod convert;
mod diagnostics;
mod file_name;
mod format;
mod input;
mod limits;
mod load;
mod readers;
mod series;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod volume;

pub(crate) use self::context::root::{OUTSIDE_ROOT, Root};
pub(crate) use self::context::stamp::Stamp;
pub(crate) use self::context::storage::Storage;
pub(crate) use self::format::Format;
pub(crate) use self::input::panics::panic_is_caught;
pub(crate) use self::input::source::Source;
pub(crate) use self::limits::{Limits, MAX_DEPTH, MAX_INDEXABLE};
pub(crate) use self::load::arrays;
pub(crate) use self::load::folder::{NumberedFiles, models_in, series_in};
pub(crate) use self::load::listing::{has_become_one_model, list_of, list_series};
pub(crate) use self::load::loader::{Loaded, Loader};
pub(crate) use self::load::options::{Against, Converters, LoadOptions, Need};
pub(crate) use self::readers::scene_file;
pub(crate) use self::series::{Series, Step};
pub(crate) use self::table::FORMATS;
