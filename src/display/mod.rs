//! A picture as cells, terminal graphics or an image file. Nothing here does I/O.

pub(crate) mod svg;
