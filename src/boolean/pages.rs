//! Large buffers on huge pages.

/// An empty vector with room for `capacity` items, on huge pages where the system offers them.
pub(crate) fn with_huge_pages<T>(capacity: usize) -> Vec<T> {
    let mut buffer = Vec::with_capacity(capacity);
    prefer_huge_pages(&mut buffer);
    buffer
}

/// Asks for 2 MiB pages behind the capacity of `buffer`. It changes nothing but speed.
///
/// Faults and address translation on 4 KiB pages took a third of the time of a large spectrum.
#[cfg(target_os = "linux")]
#[expect(
    unsafe_code,
    reason = "no safe interface advises on memory that a Vec owns"
)]
pub(crate) fn prefer_huge_pages<T>(buffer: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = buffer.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let bytes = (buffer.capacity() * size_of::<T>()).saturating_sub(skipped);
    if bytes >= HUGE_PAGE {
        let (first, whole_pages) = (start.wrapping_add(skipped), bytes - bytes % HUGE_PAGE);
        // SAFETY: the range lies inside the vector's allocation, and this advice leaves its contents alone.
        unsafe { libc::madvise(first.cast(), whole_pages, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_: &mut Vec<T>) {}
