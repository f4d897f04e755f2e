//! Formulas and surfaces.
