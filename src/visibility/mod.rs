//! Hidden-surface algorithms. Each answers one question: which triangle is seen at each pixel?

pub(crate) mod buffer;
pub(crate) mod census;
pub(crate) mod job;
pub(crate) mod view;
pub(crate) mod zbuffer;
