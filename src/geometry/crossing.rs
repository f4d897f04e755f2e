//! Edges that cross.
