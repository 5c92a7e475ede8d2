//! The choice of vector instructions at run time.
//!
//! Each kernel is compiled for AVX2 and for the target's baseline, which is SSE2, NEON or plain scalar code.
//! Further variants multiply the time that the crate takes to build, so only symbols in double precision have AVX-512.

pub(crate) use fearless_simd::Level;
use fearless_simd::Simd;

/// Work that can be compiled for any instruction set.
pub(crate) trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Runs `kernel` with the best instructions that `level` allows.
pub(crate) fn run_at<K: Kernel>(level: Level, kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    match (level.as_avx2(), level.as_sse2()) {
        (Some(avx2), _) => kernel.run(avx2),
        (None, Some(sse2)) => kernel.run(sse2),
        (None, None) => unreachable!("every x86-64 processor has SSE2"),
    }
    #[cfg(not(target_arch = "x86_64"))]
    fearless_simd::dispatch!(level, simd => kernel.run(simd))
}

#[inline(always)]
pub(super) fn has_fused_multiply_add(level: Level) -> bool {
    #[cfg(target_arch = "x86_64")]
    return level.as_avx2().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return cfg!(target_arch = "aarch64") && !level.is_fallback();
}
