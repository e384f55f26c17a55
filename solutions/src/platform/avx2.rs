//! Block operations in AVX2, two vectors to a block.

use std::arch::x86_64::*;

use super::simd::{BLOCK, Block, NibbleTable, PLACES, Simd};

/// Proof that the processor has AVX2: only [`Avx2::detect`] makes a value of this type.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    /// The first 64 of `bytes`.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> [__m256i; 2] {
        let start = bytes[..BLOCK].as_ptr().cast::<__m256i>();
        // SAFETY: `self` proves AVX2. The slice has 64 bytes, and the loads need no alignment.
        unsafe { [_mm256_loadu_si256(start), _mm256_loadu_si256(start.add(1))] }
    }

    /// `table[i]` in place of each byte with low bits `i`, or 0 if the byte's top bit is set.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2. The table has the 16 bytes loaded, which need no alignment.
        unsafe {
            _mm256_shuffle_epi8(
                _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())),
                indices,
            )
        }
    }

    #[inline(always)]
    fn top_bits(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low.cast_unsigned()) | u64::from(high.cast_unsigned()) << 32
    }
}

impl Simd for Avx2 {
    const SHUFFLES: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that `detect` found all four features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn equal(self, left: &Block, right: &Block) -> u64 {
        let ([a, b], [c, d]) = (self.load(left), self.load(right));
        // SAFETY: `self` proves AVX2.
        unsafe { self.top_bits(_mm256_cmpeq_epi8(a, c), _mm256_cmpeq_epi8(b, d)) }
    }

    #[inline(always)]
    fn all_hold<const N: usize>(self, blocks: [&Block; N], letters: [u8; N]) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut all = [_mm256_set1_epi8(-1); 2];
            for k in 0..N {
                let (halves, letter) = (
                    self.load(blocks[k]),
                    _mm256_set1_epi8(letters[k].cast_signed()),
                );
                for half in 0..2 {
                    all[half] =
                        _mm256_and_si256(all[half], _mm256_cmpeq_epi8(halves[half], letter));
                }
            }
            self.top_bits(all[0], all[1])
        }
    }

    #[inline(always)]
    fn spaces(self, block: &Block) -> u64 {
        // The five white-space bytes have different low nibbles, so one table look-up finds them.
        const SPACES: &[u8; 16] = b" \0\0\0\0\0\0\0\0\t\n\0\x0c\r\0\0";
        let [low, high] = self.load(block);
        let (low_space, high_space) = (self.look_up(SPACES, low), self.look_up(SPACES, high));
        // SAFETY: `self` proves AVX2.
        unsafe {
            self.top_bits(
                _mm256_cmpeq_epi8(low, low_space),
                _mm256_cmpeq_epi8(high, high_space),
            )
        }
    }

    #[inline(always)]
    fn low_bits(self, block: &Block) -> [u64; 2] {
        let [low, high] = self.load(block);
        // SAFETY: `self` proves AVX2.
        unsafe {
            [
                self.top_bits(_mm256_slli_epi16::<7>(low), _mm256_slli_epi16::<7>(high)),
                self.top_bits(_mm256_slli_epi16::<6>(low), _mm256_slli_epi16::<6>(high)),
            ]
        }
    }

    #[inline(always)]
    fn nibble_hits(
        self,
        tables: &[NibbleTable],
        window: &[u8; BLOCK + PLACES],
        classes: [u8; 3],
    ) -> [u64; 3] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut shared = [_mm256_set1_epi8(-1); 2];
            for (place, table) in tables.iter().enumerate() {
                for (set, bytes) in shared.iter_mut().zip(self.load(&window[place..])) {
                    let low = _mm256_and_si256(bytes, _mm256_set1_epi8(15));
                    let high =
                        _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
                    let both = _mm256_and_si256(
                        self.look_up(&table.low, low),
                        self.look_up(&table.high, high),
                    );
                    *set = _mm256_and_si256(*set, both);
                }
            }
            let mut hits = [0; 3];
            for (hits, class) in hits.iter_mut().zip(classes) {
                let (class, none) = (
                    _mm256_set1_epi8(class.cast_signed()),
                    _mm256_setzero_si256(),
                );
                let (low, high) = (
                    _mm256_and_si256(shared[0], class),
                    _mm256_and_si256(shared[1], class),
                );
                *hits = !self.top_bits(_mm256_cmpeq_epi8(low, none), _mm256_cmpeq_epi8(high, none));
            }
            hits
        }
    }
}
