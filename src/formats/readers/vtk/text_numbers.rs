//! Numbers as text, on any number of lines.

use crate::formats::context::Context;
use crate::formats::diagnostics::Result;
use crate::formats::limits::reserve;
use crate::formats::text::Scanner;
use crate::formats::volume::Number;

pub(super) fn read<T: Number>(
    scanner: &mut Scanner,
    count: usize,
    context: &mut Context,
) -> Result<Vec<T>> {
    /// Cancellation is looked for after this many numbers.
    const BATCH: usize = 1 << 16;
    // A number and its blank take two bytes, so a false count reserves no more than the file holds.
    let possible = count.min(scanner.unread().len() / 2 + 1);
    context.spend_items(possible, size_of::<T>())?;
    let mut numbers = Vec::new();
    reserve(&mut numbers, possible)?;
    while numbers.len() < count {
        context.progress().check()?;
        for _ in 0..BATCH.min(count - numbers.len()) {
            scanner.find_word();
            let mut ahead = *scanner;
            if let Some(whole) = ahead.digits()
                && ahead.at_word_end()
            {
                *scanner = ahead;
                numbers.push(T::of_integer(whole));
            } else if let Some(number) = scanner.try_number() {
                numbers.push(T::of_float(number));
            } else {
                return Err(scanner.expected(&format!("number {} of {count}", numbers.len() + 1)));
            }
        }
    }
    Ok(numbers)
}
