//! `facetty check`.
