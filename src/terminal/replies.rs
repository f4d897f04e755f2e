//! How many replies the terminal still owes, as seen by both the writer and the reader.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::event::Reply;

/// A terminal that has said nothing for this long since the first query is taken to be silent.
const FIRST_REPLY_WAIT: Duration = Duration::from_secs(1);
/// One that has answered before is given up on this long after its last sign of life.
const LATER_REPLY_WAIT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub(super) struct OwedReplies {
    ledger: Mutex<Ledger>,
    changed: Condvar,
}

#[derive(Default)]
struct Ledger {
    owed: usize,
    has_answered: bool,
    give_up_at: Option<Instant>,
}

impl Ledger {
    fn patience(&self) -> Duration {
        let give_up_at = self.give_up_at.filter(|_| self.owed > 0);
        give_up_at.map_or(Duration::ZERO, |at| at.saturating_duration_since(Instant::now()))
    }
}

impl OwedReplies {
    /// Counts a cursor query or a DA1.
    pub fn expect_one(&self) {
        let mut ledger = self.lock();
        if ledger.has_answered {
            if ledger.patience().is_zero() {
                ledger.owed = 0;
            }
            ledger.give_up_at = Some(Instant::now() + LATER_REPLY_WAIT);
        }
        ledger.give_up_at.get_or_insert_with(|| Instant::now() + FIRST_REPLY_WAIT);
        ledger.owed += 1;
    }

    pub fn received(&self, reply: Reply) {
        if matches!(reply, Reply::Cursor { .. } | Reply::Attributes { .. }) {
            let mut ledger = self.lock();
            ledger.owed = ledger.owed.saturating_sub(1);
            ledger.has_answered = true;
            ledger.give_up_at = Some(Instant::now() + LATER_REPLY_WAIT);
            self.changed.notify_all();
        }
    }

    /// When the reader has stopped, and nothing more can come.
    pub fn give_up(&self) {
        *self.lock() = Ledger { give_up_at: Some(Instant::now()), ..Ledger::default() };
        self.changed.notify_all();
    }

    /// How much longer a reply is worth waiting for: zero if none is owed.
    pub fn patience(&self) -> Duration {
        self.lock().patience()
    }

    pub fn await_all(&self) {
        let mut ledger = self.lock();
        while !ledger.patience().is_zero() {
            let patience = ledger.patience();
            let woken = self.changed.wait_timeout(ledger, patience);
            ledger = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
