//! Prefetching: asking for memory some time before it is read.

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn prefetch_address(_sse2: Sse2, address: *const i8) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address);
    }
);

/// Starts to bring an item into the cache, if the list has it.
#[inline(always)]
pub(crate) fn prefetch<T: Copy>(list: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        // The instruction ignores an address that is out of bounds.
        return prefetch_address(sse2, list.as_ptr().wrapping_add(index).cast());
    }
    // Stable Rust has no such instruction elsewhere. Reads in a short loop overlap too.
    std::hint::black_box(list.get(index).copied());
}
