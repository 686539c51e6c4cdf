//! Hex digits to words, without branches, since a table may have a billion of them.

use multiversion::multiversion;

/// Whether `text` holds hex digits and nothing else.
#[multiversion(targets = "simd")]
pub(crate) fn is_hex(text: &str) -> bool {
    let is_digit =
        |byte: u8| (byte.wrapping_sub(b'0') < 10) | ((byte | 0x20).wrapping_sub(b'a') < 6);
    for block in text.as_bytes().chunks(4096) {
        if block
            .iter()
            .fold(0, |strays, &byte| strays | u8::from(!is_digit(byte)))
            != 0
        {
            return false;
        }
    }
    true
}

/// Fills `words`, lowest first, from valid hex digits written highest first.
#[multiversion(targets = "simd")]
pub(super) fn pack_hex(digits: &[u8], words: &mut [u64]) {
    let (leading, whole) = digits.as_rchunks::<16>();
    for (word, digits) in words.iter_mut().zip(whole.iter().rev()) {
        *word = pack_word(digits);
    }
    if !leading.is_empty() {
        let mut padded = [b'0'; 16];
        padded[16 - leading.len()..].copy_from_slice(leading);
        words[whole.len()] = pack_word(&padded);
    }
}

#[inline(always)]
fn pack_word(digits: &[u8; 16]) -> u64 {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    digits.as_chunks().0.iter().fold(0, |word, &half| {
        let ascii = u64::from_be_bytes(half);
        // Letters of either case have bit 6 set, and their low four bits count from 1.
        let nibbles = (ascii & (15 * EACH_BYTE)) + 9 * (ascii >> 6 & EACH_BYTE);
        let bytes = (nibbles | nibbles >> 4) & 0x00ff_00ff_00ff_00ff;
        let pairs = (bytes | bytes >> 8) & 0x0000_ffff_0000_ffff;
        word << 32 | (pairs | pairs >> 16) & 0xffff_ffff
    })
}
