//! `facetty new`.
