//! Runs a loop compiled for the widest vector instructions that the processor has.
//!
//! The program is built for the oldest processor, so that it runs anywhere. A kernel is compiled once more
//! for each newer instruction set, and one is chosen at run time. Only what is inlined into the kernel
//! gains, so the closure and all that it calls must be `#[inline(always)]`.

/// Calls a closure by reference. pulp's own adapter calls it by value, through a shim that the compiler
/// does not inline, which leaves the closure compiled for the oldest processor.
struct Kernel<F>(F);

impl<R, F: FnMut() -> R> pulp::WithSimd for Kernel<F> {
    type Output = R;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) -> R {
        (self.0)()
    }
}

/// Runs an `#[inline(always)]` closure compiled for an instruction set.
pub(super) fn vectorised_for<R>(processor: pulp::Arch, kernel: impl FnMut() -> R) -> R {
    processor.dispatch(Kernel(kernel))
}

/// The same for the widest that this processor has: AVX-512, AVX2 or neither.
pub(crate) fn vectorised<R>(kernel: impl FnMut() -> R) -> R {
    vectorised_for(pulp::Arch::new(), kernel)
}
