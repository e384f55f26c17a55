//! What depends on the processor or the operating system. All the crate's `unsafe` is in here.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx2_grams;
mod block;
mod gram_filter;
mod huge_pages;
#[cfg(target_os = "linux")]
mod mapping;
mod portable;
mod prefetch;
mod simd;
mod standard_input;
#[cfg(test)]
mod tests;

pub(crate) use block::{BLOCK, on_tail, ones, padded, with_block};
pub(crate) use gram_filter::{
    GRAM_BLOCKS, GramFilter, LONGEST_GRAM, Sampling, WIDEST_VECTOR_STRIDE,
};
pub(crate) use huge_pages::{HugeTable, huge_page_vec};
pub(crate) use portable::Portable;
pub(crate) use prefetch::prefetch;
pub(crate) use simd::{Simd, VECTOR, Vector};
pub(crate) use standard_input::StandardInput;

/// This processor's vector instructions, if they beat [`Portable`].
pub(crate) fn accelerated() -> Option<impl Simd> {
    #[cfg(target_arch = "x86_64")]
    let found = avx2::Avx2::detect();
    #[cfg(not(target_arch = "x86_64"))]
    let found = None::<Portable>;
    found.filter(|_| !cfg!(feature = "portable"))
}

/// Evaluates an expression with the best [`Simd`] there is. A closure could not be generic.
macro_rules! with_best_simd {
    (|$simd:ident| $body:expr) => {
        match $crate::platform::accelerated() {
            Some($simd) => $body,
            None => {
                let $simd = $crate::platform::Portable;
                $body
            }
        }
    };
}
pub(crate) use with_best_simd;
