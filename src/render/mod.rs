//! One whole frame, from what the user asks for to a picture.

pub(crate) mod renderer;
pub(crate) mod staging;
#[cfg(test)]
mod tests;
