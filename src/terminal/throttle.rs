//! The pace of images through a tmux on this machine. tmux answers the pacer itself and so hides the
//! link behind it, and it drops output that piles up, images included.

use std::time::{Duration, Instant};

use super::pacer::Allowance;

/// The rates in bytes a second that are assumed over SSH (1 Mbit/s) and without it.
const REMOTE_RATE: f64 = 125_000.0;
const LOCAL_RATE: f64 = 1e6;
const PIECES_A_SECOND: f64 = 15.0;
const MAX_HALVINGS: i32 = 3;
/// Output that tmux is seen to have dropped may hold an image that was sent this long ago.
const LOSS_WINDOW: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct Throttle {
    halvings: i32,
    /// When the last piece will have gone.
    free_at: Option<Instant>,
}

impl Throttle {
    pub fn limit(&self, mut allowance: Allowance, is_remote: bool) -> Allowance {
        let assumed = if is_remote { REMOTE_RATE } else { LOCAL_RATE };
        allowance.rate = allowance.rate.min(assumed * 0.5_f64.powi(self.halvings));
        allowance.bytes = allowance.bytes.min((allowance.rate / PIECES_A_SECOND) as usize);
        allowance
    }

    pub fn sent(&mut self, bytes: usize, allowance: Allowance, now: Instant) {
        self.free_at = Some(now + Duration::from_secs_f64(bytes as f64 / allowance.rate));
    }

    pub fn ready_at(&self) -> Option<Instant> {
        self.free_at
    }

    /// Takes note that tmux has dropped output, and says whether the images must be sent again.
    pub fn record_loss(&mut self, now: Instant) -> bool {
        let may_hold_images = self.free_at.is_some_and(|free_at| now < free_at + LOSS_WINDOW);
        if may_hold_images {
            self.halvings = MAX_HALVINGS.min(self.halvings + 1);
        }
        may_hold_images
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_soon_after_an_image_halves_the_rate() {
        let (mut throttle, now) = (Throttle::default(), Instant::now());
        let measured = Allowance { bytes: 2_000_000, rate: 1e8 };
        assert!(!throttle.record_loss(now));
        throttle.sent(25_000, throttle.limit(measured, true), now);
        assert_eq!(throttle.ready_at(), Some(now + Duration::from_millis(200)));
        assert!(!throttle.record_loss(now + Duration::from_secs(60)));
        assert!(throttle.record_loss(now + Duration::from_secs(1)));
        assert_eq!(throttle.limit(measured, true).rate, 62_500.0);
    }
}
