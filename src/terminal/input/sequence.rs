//! A parsed control sequence (CSI).

/// A control sequence: `ESC [`, a private marker, numbers, and a last byte.
pub(super) struct ControlSequence {
    pub marker: Option<u8>,
    pub numbers: Vec<u16>,
    pub last: u8,
}
