//! The z-buffer.
