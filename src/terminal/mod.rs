//! The terminal: set-up and restore, probing, input, the wire encoder and pacing.
