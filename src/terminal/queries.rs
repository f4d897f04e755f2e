//! What the terminal is asked. It is asked for its name first, and only then what some terminals
//! would print or take for a title, since the variables do not survive ssh.

use super::environment::{Environment, TerminalKind};
use super::event::Reply;
use super::identity::Program;
use super::probe::Capabilities;

/// Every terminal answers this (DA1), and answers in order, so its reply ends a batch.
pub(super) const LAST_QUERY: &str = "\x1b[c";

/// DA2, which tells screen, PuTTY and an old tmux.
const MODEL: &str = "\x1b[>c";
/// XTVERSION.
const NAME: &str = "\x1b[>q";
pub(super) const CELL_PIXELS: &str = "\x1b[16t";
const BACKGROUND: &str = "\x1b]11;?\x1b\\";
const SYNCHRONIZED: &str = "\x1b[?2026$p";
const SIXEL_COLORS_AND_LIMIT: &str = "\x1b[?1;1;0S\x1b[?2;1;0S";
/// Sets a colour that is in no palette, and asks what the colour now is.
const TRUECOLOR: &str = "\x1b[38;2;1;2;3m\x1bP$qm\x1b\\\x1b[m";
const KITTY_GRAPHICS: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";

#[derive(Default)]
pub(super) struct Probe {
    has_name: bool,
}

impl Probe {
    pub fn first_queries(environment: &Environment) -> String {
        let queries: &[&str] = match environment.kind {
            // tmux too may call itself screen.
            TerminalKind::Basic if environment.identity.program == Program::Screen => &[MODEL],
            TerminalKind::Basic => &[],
            TerminalKind::Tmux | TerminalKind::Emulator => &[MODEL, NAME],
        };
        queries.concat() + LAST_QUERY
    }

    /// Records a reply, and returns the next queries if it is time for them. A terminal may still
    /// print one that it does not know, so erase the line or the screen afterwards.
    pub fn receive(
        &mut self,
        reply: Reply,
        capabilities: &mut Capabilities,
        environment: &Environment,
    ) -> Option<String> {
        if matches!(reply, Reply::Attributes { .. }) && !self.has_name {
            self.has_name = true;
            let queries = feature_queries(capabilities.identity(environment).program, environment);
            if !queries.is_empty() {
                return Some(queries.concat() + LAST_QUERY);
            }
        }
        capabilities.record(reply);
        None
    }
}

fn feature_queries(program: Program, environment: &Environment) -> &'static [&'static str] {
    match program {
        Program::Tmux | Program::AppleTerminal => &[CELL_PIXELS, BACKGROUND],
        Program::Screen | Program::Putty => &[],
        _ if environment.kind == TerminalKind::Basic => &[],
        _ => &[
            CELL_PIXELS,
            BACKGROUND,
            SYNCHRONIZED,
            SIXEL_COLORS_AND_LIMIT,
            TRUECOLOR,
            KITTY_GRAPHICS,
        ],
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::terminal::input::{Incoming, Parser};

    /// All that is sent to a terminal that gives its name in these words.
    fn asked(variables: &str, name: &str) -> String {
        let environment = Environment::parse(variables);
        let (mut probe, mut capabilities) = (Probe::default(), Capabilities::default());
        let mut asked = Probe::first_queries(&environment);
        Parser::default().feed(format!("{name}\x1b[?1;2c\x1b[?1;2c").as_bytes(), |incoming| {
            if let Incoming::Reply(reply) = incoming {
                asked.extend(probe.receive(reply, &mut capabilities, &environment));
            }
        });
        assert!(capabilities.complete);
        asked
    }

    #[test]
    fn terminals_that_would_show_control_strings_are_sent_none() {
        for (variables, name) in [
            ("TERM=screen", ""),
            ("TERM=xterm TMUX=1", ""),
            ("TERM=linux", ""),
            ("TERM=putty", ""),
            ("TERM=xterm", "\x1b[>84;0;0c"),
            ("TERM=xterm-kitty", "\x1b[>84;0;0c\x1bP>|tmux 3.3a\x1b\\"),
            ("TERM=xterm", "\x1b[>83;40900;0c"),
            ("TERM=xterm", "\x1b[>0;136;0c"),
            ("TERM=xterm-256color", "\x1b[>1;95;0c"),
        ] {
            let asked = asked(variables, name);
            assert!(!asked.contains("\x1bP") && !asked.contains("\x1b_"), "{variables} {name:?}");
        }
        assert!(asked("TERM=xterm", "\x1b[>1;4000;26c").contains(KITTY_GRAPHICS));
    }

    #[test]
    fn screen_is_asked_only_what_it_answers_itself() {
        assert_eq!(asked("TERM=screen-256color STY=1.pts", "\x1b[>83;40900;0c"), "\x1b[>c\x1b[c");
    }
}
