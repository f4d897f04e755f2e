//! Keys and the mouse, as crossterm would report them.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

use super::sequence::ControlSequence;

pub(super) fn plain(typed: char) -> KeyEvent {
    let control = |letter: u8| KeyEvent::new(KeyCode::Char(letter.into()), KeyModifiers::CONTROL);
    match typed {
        '\r' | '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x08' | '\x7f' => KeyCode::Backspace.into(),
        '\0' => control(b' '),
        '\x01'..='\x1a' => control(typed as u8 - 1 + b'a'),
        '\x1c'..='\x1f' => control(typed as u8 - 0x1c + b'4'),
        _ if typed.is_uppercase() => KeyEvent::new(KeyCode::Char(typed), KeyModifiers::SHIFT),
        _ => KeyCode::Char(typed).into(),
    }
}

/// F1 to F5 on the Linux console.
pub(super) fn console_function(last: u8) -> Option<KeyEvent> {
    (b'A'..=b'E').contains(&last).then(|| KeyCode::F(last - b'A' + 1).into())
}

pub(super) fn from_control(control: &ControlSequence) -> Option<Event> {
    match (control.marker, &control.numbers[..], control.last) {
        (Some(b'<'), &[code, x, y], b'M' | b'm') => mouse(code, (x, y), control.last == b'm'),
        (None, _, b'Z') => Some(Event::Key(KeyEvent::new(KeyCode::BackTab, KeyModifiers::SHIFT))),
        // rxvt's shifted arrows.
        (None, &[0], last @ b'a'..=b'd') => {
            Some(Event::Key(KeyEvent::new(lettered(last - 32)?, KeyModifiers::SHIFT)))
        }
        (None, &[number, ref rest @ ..], last) => {
            let code = if last == b'~' { numbered(number)? } else { lettered(last)? };
            let held = rest.first().map_or(0, |plus_one| plus_one.saturating_sub(1));
            Some(Event::Key(KeyEvent::new(code, modifiers(held))))
        }
        _ => None,
    }
}

/// Reads an X10 mouse report, from terminals that do not know the SGR form, such as screen 4.
pub(super) fn x10_mouse(bytes: [u8; 3]) -> Option<Event> {
    let [code, x, y] = bytes.map(|byte| u16::from(byte.saturating_sub(32)));
    // A release does not say which button it was.
    let released = code & 0b110_0011 == 3;
    mouse(if released { code & !3 } else { code }, (x, y), released)
}

fn lettered(last: u8) -> Option<KeyCode> {
    Some(match last {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(last - b'P' + 1),
        _ => return None,
    })
}

fn numbered(number: u16) -> Option<KeyCode> {
    Some(match number {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        11..=15 => KeyCode::F(number as u8 - 10),
        17..=21 => KeyCode::F(number as u8 - 11),
        23..=24 => KeyCode::F(number as u8 - 12),
        _ => return None,
    })
}

fn modifiers(bits: u16) -> KeyModifiers {
    let by_bit = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL];
    (0..).zip(by_bit).filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, held)| held).collect()
}

fn mouse(code: u16, (x, y): (u16, u16), released: bool) -> Option<Event> {
    use MouseEventKind::{ScrollDown, ScrollLeft, ScrollRight, ScrollUp};
    let which = usize::from(code & 3);
    let button = [MouseButton::Left, MouseButton::Middle, MouseButton::Right].get(which).copied();
    let kind = match (code >> 5, released) {
        (0, false) => MouseEventKind::Down(button?),
        (0, true) => MouseEventKind::Up(button?),
        (1, _) => button.map_or(MouseEventKind::Moved, MouseEventKind::Drag),
        (2, false) => [ScrollUp, ScrollDown, ScrollLeft, ScrollRight][which],
        _ => return None,
    };
    let (column, row) = (x.saturating_sub(1), y.saturating_sub(1));
    Some(Event::Mouse(MouseEvent { kind, column, row, modifiers: modifiers(code >> 2) }))
}
