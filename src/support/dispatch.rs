//! Choosing the instruction set when the program runs.

/// Runs `work` with AVX2 if the CPU has it. That reaches only code that is inlined into `work`.
#[allow(unsafe_code)]
#[inline(always)]
pub(crate) fn on_this_cpu<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the CPU has AVX2, and that is all that the function asks for.
        return unsafe { with_avx2(work) };
    }
    work()
}
