//! A hint that memory is about to be used.

/// Bytes in a cache line.
const LINE: usize = 64;

/// Starts to load `value`, if there is one, into the caches. It changes no result.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(value: Option<&T>) {
    let Some(value) = value else { return };
    let first = std::ptr::from_ref(value).cast::<i8>();
    // The last byte may be in one more line.
    for offset in (0..size_of::<T>()).step_by(LINE).chain([size_of::<T>().saturating_sub(1)]) {
        let _address = first.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor faults.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address);
        }
    }
}
