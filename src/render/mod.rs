//! One whole frame, from what the user asks for to a picture.

pub(crate) mod renderer;
#[cfg(test)]
mod tests;
pub(crate) mod view_options;
