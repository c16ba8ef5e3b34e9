//! A hash of text that is the same on every machine and in every release.

/// The 64-bit FNV-1a hash of `text`. The two constants are that algorithm's offset and prime.
pub fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
