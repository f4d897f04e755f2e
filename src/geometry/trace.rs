//! Rays through the hierarchy.
