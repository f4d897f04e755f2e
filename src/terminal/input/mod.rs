//! The tty's bytes, parted into input and replies.
//!
//! crossterm's reader takes some replies for keys and drops others. vte hides kitty's replies, and
//! cannot tell that it is holding a lone Esc. So sequences are framed here.

mod keys;
mod reports;
mod sequence;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use self::sequence::ControlSequence;
use super::event::Reply;

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;

/// This is longer than any reply that we ask for.
const LONGEST_SEQUENCE: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Incoming {
    Input(Event),
    Reply(Reply),
}

#[derive(Default)]
pub(super) struct Parser {
    /// The start of a sequence whose end has yet to come.
    pending: Vec<u8>,
}

/// A sequence's length and meaning, or None if it is incomplete.
type Parsed = Option<(usize, Option<Incoming>)>;

impl Parser {
    pub fn feed(&mut self, bytes: &[u8], mut report: impl FnMut(Incoming)) {
        self.pending.extend_from_slice(bytes);
        let mut used = 0;
        while let Some((length, incoming)) = parse(&self.pending[used..]) {
            used += length;
            incoming.into_iter().for_each(&mut report);
        }
        self.pending.drain(..used);
        if self.pending.len() > LONGEST_SEQUENCE {
            self.pending.clear();
        }
    }

    pub fn is_waiting(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Esc, and Alt with a few keys, are also how longer sequences begin.
    pub fn may_hold_a_key(&self) -> bool {
        matches!(self.pending[..], [ESC] | [ESC, _])
    }

    /// Nothing more came, so what is pending was a key or is lost.
    pub fn time_out(&mut self, mut report: impl FnMut(Incoming)) {
        match std::mem::take(&mut self.pending)[..] {
            [ESC] => report(pressed(KeyCode::Esc.into())),
            [ESC, byte @ ..0x80] => report(pressed(with_alt(keys::plain(byte.into())))),
            _ => {}
        }
    }
}

fn parse(bytes: &[u8]) -> Parsed {
    match *bytes {
        [] | [ESC] | [ESC, b'O' | b'P' | b']' | b'_'] | [ESC, b'[', b'['] => None,
        [ESC, ESC, ..] => Some((1, Some(pressed(KeyCode::Esc.into())))),
        [ESC, b'[', b'[', last, ..] => Some((4, keys::console_function(last).map(pressed))),
        [ESC, b'[', b'M', ref rest @ ..] => {
            Some((6, keys::x10_mouse(*rest.first_chunk()?).map(Incoming::Input)))
        }
        [ESC, b'[', ..] | [ESC, b'O', b' '..=b'~', ..] => control_sequence(bytes),
        [ESC, b'P' | b']', b'0'..=b'9', ..]
        | [ESC, b'P', b'$' | b'>', ..]
        | [ESC, b'_', b'G', ..] => control_string(bytes),
        [ESC, ref rest @ ..] => {
            let (length, key) = character(rest)?;
            Some((1 + length, key.map(with_alt).map(pressed)))
        }
        _ => character(bytes).map(|(length, key)| (length, key.map(pressed))),
    }
}

fn character(bytes: &[u8]) -> Option<(usize, Option<KeyEvent>)> {
    let head = &bytes[..bytes.len().min(4)];
    match head.utf8_chunks().next()?.valid().chars().next() {
        Some(typed) => Some((typed.len_utf8(), Some(keys::plain(typed)))),
        None => Some((std::str::from_utf8(head).err()?.error_len()?, None)),
    }
}

fn control_sequence(bytes: &[u8]) -> Parsed {
    let end = 2 + bytes[2..].iter().position(|byte| !(b' '..=b'?').contains(byte))?;
    let (body, last) = (&bytes[2..end], bytes[end]);
    if !(b'@'..=b'~').contains(&last) {
        // Broken off by something else, which is read in its own right.
        return Some((end, None));
    }
    let number = |field: &[u8]| {
        let digits = field.iter().take_while(|byte| byte.is_ascii_digit());
        digits
            .fold(0_u16, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()))
    };
    let marker = body.first().copied().filter(|byte| (b'<'..=b'?').contains(byte));
    let fields = body[usize::from(marker.is_some())..].split(|&byte| byte == b';');
    let control = ControlSequence { marker, numbers: fields.map(number).collect(), last };
    let reply = if bytes[1] == b'[' { reports::from_control(&control) } else { None };
    let incoming =
        reply.map(Incoming::Reply).or_else(|| keys::from_control(&control).map(Incoming::Input));
    Some((end + 1, incoming))
}

fn control_string(bytes: &[u8]) -> Parsed {
    let end = 2 + bytes[2..].iter().position(|&byte| byte < b' ')?;
    let length = match bytes[end..] {
        [ESC] => return None,
        [ESC, b'\\', ..] => end + 2,
        [BEL, ..] => end + 1,
        _ => return Some((end, None)),
    };
    let reply = reports::from_string(&String::from_utf8_lossy(&bytes[1..end]));
    Some((length, reply.map(Incoming::Reply)))
}

fn pressed(key: KeyEvent) -> Incoming {
    Incoming::Input(Event::Key(key))
}

fn with_alt(key: KeyEvent) -> KeyEvent {
    KeyEvent::new(key.code, key.modifiers | KeyModifiers::ALT)
}

#[cfg(test)]
mod tests;
