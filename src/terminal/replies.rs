//! How many replies the terminal still owes, as seen by both the writer and the reader.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::event::Reply;

/// A terminal that has said nothing for this long since the first query is taken to be silent.
pub(super) const FIRST_REPLY_WAIT: Duration = Duration::from_secs(2);
/// One that has answered before is given up on this long after its last sign of life.
pub(super) const LATER_REPLY_WAIT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub(super) struct PendingReplies {
    count: Mutex<ReplyCount>,
    changed: Condvar,
}

#[derive(Default)]
struct ReplyCount {
    owed: usize,
    has_answered: bool,
    give_up_at: Option<Instant>,
}

impl ReplyCount {
    fn timeout(&self) -> Duration {
        match self.give_up_at {
            Some(at) if self.owed > 0 => at.saturating_duration_since(Instant::now()),
            _ => Duration::ZERO,
        }
    }
}

impl PendingReplies {
    /// Counts a cursor query or a DA1.
    pub fn expect_one(&self) {
        let mut count = self.lock();
        if count.has_answered {
            if count.timeout().is_zero() {
                count.owed = 0;
            }
            count.give_up_at = Some(Instant::now() + LATER_REPLY_WAIT);
        }
        count.give_up_at.get_or_insert_with(|| Instant::now() + FIRST_REPLY_WAIT);
        count.owed += 1;
    }

    pub fn received(&self, reply: Reply) {
        if matches!(reply, Reply::Cursor { .. } | Reply::Attributes { .. }) {
            let mut count = self.lock();
            count.owed = count.owed.saturating_sub(1);
            count.has_answered = true;
            count.give_up_at = Some(Instant::now() + LATER_REPLY_WAIT);
            self.changed.notify_all();
        }
    }

    /// Stops waiting, because the reader has ended and no reply can come.
    pub fn give_up(&self) {
        *self.lock() = ReplyCount { give_up_at: Some(Instant::now()), ..ReplyCount::default() };
        self.changed.notify_all();
    }

    /// How much longer a reply is worth waiting for: zero if none is owed.
    pub fn timeout(&self) -> Duration {
        self.lock().timeout()
    }

    pub fn await_all(&self) {
        let mut count = self.lock();
        while !count.timeout().is_zero() {
            let timeout = count.timeout();
            let woken = self.changed.wait_timeout(count, timeout);
            count = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn lock(&self) -> MutexGuard<'_, ReplyCount> {
        self.count.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
