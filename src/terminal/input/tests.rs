use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

use super::*;
use crate::color::Rgba;
use crate::testing::seeded;

fn key(code: KeyCode, modifiers: KeyModifiers) -> Incoming {
    pressed(KeyEvent::new(code, modifiers))
}

fn mouse(kind: MouseEventKind, column: u16, row: u16, modifiers: KeyModifiers) -> Incoming {
    Incoming::Input(Event::Mouse(MouseEvent { kind, column, row, modifiers }))
}

/// What terminals send, by xterm's ctlseqs and kitty's graphics protocol, and what it means.
fn vocabulary() -> Vec<(&'static str, Option<Incoming>)> {
    use KeyCode::{BackTab, Backspace, Char, Enter, F, Left, PageDown, Right, Up};
    use MouseEventKind::{Down, Drag, ScrollDown};
    let [none, shift, control] = [KeyModifiers::NONE, KeyModifiers::SHIFT, KeyModifiers::CONTROL];
    let meant = [
        ("q", key(Char('q'), none)),
        ("[", key(Char('['), none)),
        ("R", key(Char('R'), shift)),
        ("θ", key(Char('θ'), none)),
        ("\x03", key(Char('c'), control)),
        ("\x1a", key(Char('z'), control)),
        ("\r", key(Enter, none)),
        ("\x7f", key(Backspace, none)),
        ("\x1bx", key(Char('x'), KeyModifiers::ALT)),
        ("\x1b[A", key(Up, none)),
        ("\x1bOC", key(Right, none)),
        ("\x1b[1;6D", key(Left, shift | control)),
        ("\x1b[6~", key(PageDown, none)),
        ("\x1b[Z", key(BackTab, shift)),
        ("\x1bOR", key(F(3), none)),
        ("\x1b[24~", key(F(12), none)),
        ("\x1b[[A", key(F(1), none)),
        ("\x1b[<0;300;7M", mouse(Down(MouseButton::Left), 299, 6, none)),
        ("\x1b[<2;1;1m", mouse(MouseEventKind::Up(MouseButton::Right), 0, 0, none)),
        ("\x1b[<36;5;6M", mouse(Drag(MouseButton::Left), 4, 5, shift)),
        ("\x1b[<81;5;6M", mouse(ScrollDown, 4, 5, control)),
        ("\x1b[M q#", mouse(Down(MouseButton::Left), 80, 2, none)),
    ];
    let replies = [
        ("\x1b[1;2R", Reply::Cursor { column: 2 }),
        ("\x1b[?63;1;2;4;6c", Reply::Attributes { sixel: true }),
        ("\x1b[?4;6c", Reply::Attributes { sixel: false }),
        ("\x1b[?62;c", Reply::Attributes { sixel: false }),
        ("\x1b[6;21;9t", Reply::CellPixels { width: 9, height: 21 }),
        ("\x1b[?2026;2$y", Reply::Synchronized),
        ("\x1b[?1;0;256S", Reply::SixelColors(256)),
        ("\x1b[?2;0;1000;800S", Reply::SixelLimit { width: 1000, height: 800 }),
        ("\x1b]11;rgb:ffff/8080/0000\x1b\\", Reply::Background(Rgba::opaque(255, 128, 0))),
        ("\x1b]11;rgb:f/80/000\x07", Reply::Background(Rgba::opaque(255, 128, 0))),
        ("\x1bP1$r0;38:2::1:2:3m\x1b\\", Reply::Truecolor),
        ("\x1bP1$r38;2;1;2;3m\x1b\\", Reply::Truecolor),
        ("\x1b_Gi=31;OK\x1b\\", Reply::KittyGraphics),
    ];
    let meaningless = [
        "\x1b[?2026;0$y",
        "\x1b[?1;3;0S",
        "\x1bP1$r0;38;5;16m\x1b\\",
        "\x1bP0$r\x1b\\",
        "\x1b_Gi=31;ENOTSUPPORTED:quit\x1b\\",
        "\x1b]11;rgb://\x07",
        "\x1b]11;rgb:+f/00/00\x07",
        "\x1b[0n",
        "\x1b[I",
    ];
    let meant =
        meant.into_iter().chain(replies.map(|(bytes, reply)| (bytes, Incoming::Reply(reply))));
    meant
        .map(|(bytes, incoming)| (bytes, Some(incoming)))
        .chain(meaningless.map(|bytes| (bytes, None)))
        .collect()
}

fn hear<'a>(packets: impl IntoIterator<Item = &'a [u8]>) -> Vec<Incoming> {
    let (mut parser, mut all) = (Parser::default(), Vec::new());
    packets.into_iter().for_each(|packet| parser.feed(packet, |incoming| all.push(incoming)));
    parser.time_out(|incoming| all.push(incoming));
    all
}

#[test]
fn a_lone_escape_is_a_key_once_time_is_up_or_a_reply_follows() {
    let escape = pressed(KeyCode::Esc.into());
    assert_eq!(hear([&b"\x1b"[..]]), std::slice::from_ref(&escape));
    assert_eq!(
        hear([&b"\x1b\x1b[1;9R"[..]]),
        [escape, Incoming::Reply(Reply::Cursor { column: 9 })]
    );
}

#[test]
fn a_reply_that_is_cut_short_is_no_key() {
    assert_eq!(hear([&b"\x1b]11;rgb:ab"[..]]), []);
    assert_eq!(hear([&b"\x1b[?62;\x1b[A"[..]]), [pressed(KeyCode::Up.into())]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn keys_and_replies_are_told_apart_however_the_bytes_are_cut(
        words in prop::collection::vec(prop::sample::select(vocabulary()), 1..12),
        packet_size in 1..20_usize,
    ) {
        let bytes: String = words.iter().map(|word| word.0).collect();
        let meant: Vec<_> = words.into_iter().filter_map(|word| word.1).collect();
        prop_assert_eq!(hear(bytes.as_bytes().chunks(packet_size)), meant);
    }

    #[test]
    fn after_any_noise_the_next_key_is_heard(
        noise in prop::collection::vec(prop::sample::select(&b"\x1b\x1b[]OP_GM<?;019R~\\\xff\xe2\x07"[..]), 0..24),
    ) {
        let incoming = hear([&noise[..], b"\r\r\r\x1b[B"]);
        prop_assert_eq!(incoming.last(), Some(&pressed(KeyCode::Down.into())));
    }
}
