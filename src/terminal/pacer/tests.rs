//! The pacer against a simulated link, on a simulated clock that ticks in milliseconds.

use std::ops::Range;

use super::*;

#[derive(Clone, Copy)]
struct Network {
    kilobits: f64,
    round_trip: f64,
    /// Replies are late by up to this many milliseconds.
    jitter: u64,
    loses_reply: fn(u64) -> bool,
}

struct Shown {
    sent: u64,
    /// From when it was sent until it was on the screen, plus a key's way to the program.
    delay: f64,
    bytes: usize,
}

const fn network(kilobits: f64, round_trip: f64) -> Network {
    Network { kilobits, round_trip, jitter: 0, loses_reply: |_| false }
}

const FAST: Network = network(10_000.0, 20.0);
const MEDIUM: Network = network(1000.0, 80.0);
const SLOW: Network = network(256.0, 200.0);

/// A model that spins for this many milliseconds, filling every frame's allowance.
fn spin(length: u64, network_at: impl Fn(u64) -> Network) -> (Vec<Shown>, Pacer) {
    let start = Instant::now();
    let mut pacer = Pacer::new(start, true);
    let (mut shown, mut replies, mut drained) = (Vec::new(), VecDeque::<(f64, u16)>::new(), 0.0);
    for tick in 0..length {
        let (now, network) = (start + Duration::from_millis(tick), network_at(tick));
        while let Some((_, tag)) = replies.pop_front_if(|reply| reply.0 <= tick as f64) {
            pacer.answered(tag, now);
        }
        if tick > 0 && (tick < 250 || pacer.ready_at(now) > now) {
            continue;
        }
        let bytes = if tick == 0 || pacer.wants_ping(now) { 0 } else { pacer.allowance().bytes };
        let time_for = |bytes: usize| bytes as f64 * 8.0 / network.kilobits;
        drained = f64::max(drained, tick as f64) + time_for(bytes);
        let arrival = drained + network.round_trip;
        let tag = pacer.sent(bytes, 200, now);
        // A ping that the next frame treads on shares a packet with it.
        let is_trodden_on =
            tick > 0 && bytes == 0 && pacer.ready_at(now) <= now + Duration::from_millis(1);
        let lateness = (tick * 7919 % (network.jitter + 1)) as f64
            + if is_trodden_on { time_for(1400) } else { 0.0 };
        if !(network.loses_reply)(tick) {
            replies.extend(tag.map(|tag| (arrival + lateness, tag)));
        }
        if bytes > 0 {
            shown.push(Shown { sent: tick, delay: arrival - tick as f64, bytes });
        }
    }
    (shown, pacer)
}

/// Frames a second, the longest that a key waits to be seen, and kilobits a second.
fn summary(shown: &[Shown], span: Range<u64>) -> (f64, f64, f64) {
    let frames: Vec<_> = shown.iter().filter(|frame| span.contains(&frame.sent)).collect();
    let lags = frames.windows(2).map(|pair| (pair[1].sent - pair[0].sent) as f64 + pair[1].delay);
    let length = (span.end - span.start) as f64;
    let bytes: usize = frames.iter().map(|frame| frame.bytes).sum();
    (frames.len() as f64 * 1e3 / length, lags.fold(0.0, f64::max), bytes as f64 * 8.0 / length)
}

/// Each link with the frames a second that it must give, and the most that it may lag.
const GOALS: [(Network, f64, f64); 3] =
    [(FAST, 30.0, 100.0), (MEDIUM, 15.0, 200.0), (SLOW, 5.0, 700.0)];

#[test]
fn a_steady_link_is_measured_and_filled_without_a_queue() {
    for (network, least_rate, most_lag) in GOALS {
        let (shown, pacer) = spin(8000, |_| network);
        let (rate, lag, kilobits) = summary(&shown, 1000..8000);
        assert!(rate >= least_rate && lag <= most_lag, "{rate} a second, {lag} ms behind");
        assert!(kilobits > 0.8 * network.kilobits, "{kilobits} kbit/s");
        let link = pacer.measured().unwrap();
        assert!((link.rate * 8e-3 / network.kilobits - 1.0).abs() < 0.1, "{link:?}");
        assert!((link.round_trip.as_secs_f64() * 1e3 - network.round_trip).abs() < 2.0, "{link:?}");
    }
}

#[test]
fn a_link_that_has_not_been_measured_gets_one_frame_at_a_time() {
    let (shown, _) = spin(3000, |_| SLOW);
    assert!(shown.iter().all(|frame| frame.delay < 500.0));
}

#[test]
fn it_follows_a_link_that_changes_either_way() {
    for (before, ..) in GOALS {
        for (after, least_rate, most_lag) in GOALS {
            let (shown, _) = spin(16_000, |tick| if tick < 4000 { before } else { after });
            let (rate, lag, kilobits) = summary(&shown, 10_000..16_000);
            let case = format!(
                "{} to {}: {rate}/s, {lag} ms, {kilobits}",
                before.kilobits, after.kilobits
            );
            assert!(
                rate >= least_rate && lag <= most_lag && kilobits > 0.7 * after.kilobits,
                "{case}"
            );
        }
    }
}

#[test]
fn a_long_round_trip_on_a_wide_link_costs_no_frames() {
    let (shown, _) = spin(8000, |_| network(50_000.0, 600.0));
    let (rate, lag, _) = summary(&shown, 4000..8000);
    assert!(rate >= 40.0 && lag <= 680.0, "{rate} a second, {lag} ms behind");
}

#[test]
fn jitter_does_not_starve_the_picture() {
    let (shown, _) = spin(20_000, |_| Network { jitter: 40, ..FAST });
    let (rate, lag, kilobits) = summary(&shown, 4000..20_000);
    assert!(rate >= 24.0 && lag <= 200.0 && kilobits > 3000.0, "{rate}/s, {lag} ms, {kilobits}");
}

#[test]
fn a_terminal_that_never_answers_is_paced_by_the_clock_and_soon_left_alone() {
    let (shown, mut pacer) = spin(20_000, |_| Network { loses_reply: |_| true, ..MEDIUM });
    let (rate, lag, _) = summary(&shown, 1000..20_000);
    assert!(rate >= 12.0 && lag <= 300.0, "{rate} a second, {lag} ms behind");
    assert_eq!(pacer.sent(100, 200, Instant::now()), None);
}

#[test]
fn lost_replies_slow_it_to_a_trickle_and_the_next_reply_mends_it() {
    let lossy = Network { loses_reply: |tick| (3000..60_000).contains(&tick), ..MEDIUM };
    let (shown, _) = spin(68_000, |_| lossy);
    let (rate, _, kilobits) = summary(&shown, 6000..60_000);
    assert!(rate >= 1.0 && kilobits < 200.0, "{rate} a second, {kilobits} kbit/s");
    let (rate, lag, _) = summary(&shown, 64_000..68_000);
    assert!(rate >= 12.0 && lag <= 300.0, "{rate} a second, {lag} ms behind");
}

#[test]
fn a_reply_that_nobody_asked_for_changes_nothing() {
    let now = Instant::now();
    let mut pacer = Pacer::new(now, false);
    pacer.answered(7, now);
    assert_eq!((pacer.ready_at(now), pacer.measured()), (now, None));
}
