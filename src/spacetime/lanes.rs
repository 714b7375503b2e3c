//! Arithmetic on as many `f64` lanes as the processor has, so that formulas read as formulas.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

use bytemuck::cast;
use pulp::Simd;

/// One `f64`, or [`Lanes`] of them. Equations that are written for this serve both.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// `value` in every lane.
    fn all(self, value: f64) -> Self;
    /// `self * b + c`, fused where that is faster.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `yes` where this is above zero, and `no` elsewhere.
    fn if_positive(self, yes: Self, no: Self) -> Self;
}

impl Real for f64 {
    fn all(self, value: f64) -> f64 {
        value
    }

    fn mul_add(self, b: f64, c: f64) -> f64 {
        self * b + c
    }

    fn if_positive(self, yes: f64, no: f64) -> f64 {
        if self > 0.0 { yes } else { no }
    }
}

/// Aligned to a cache line. Otherwise the stack may be laid out so that every value straddles two, which makes
/// tracing half as slow again.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<S: Simd> {
    simd: S,
    values: S::f64s,
}

#[derive(Clone, Copy)]
pub struct Mask<S: Simd> {
    simd: S,
    bits: S::m64s,
}

impl<S: Simd> Real for Lanes<S> {
    #[inline(always)]
    fn all(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        self.with(self.simd.mul_add_e_f64s(self.values, b.values, c.values))
    }

    #[inline(always)]
    fn if_positive(self, yes: Self, no: Self) -> Self {
        self.all(0.0).below(self).select(yes, no)
    }
}

impl<S: Simd> Lanes<S> {
    pub const COUNT: usize = size_of::<S::f64s>() / size_of::<f64>();

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, values: simd.splat_f64s(value) }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> f64 {
        bytemuck::cast_slice(std::slice::from_ref(&self.values))[lane]
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: f64) {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.values))[lane] = value;
    }

    #[inline(always)]
    fn with(self, values: S::f64s) -> Self {
        Self { simd: self.simd, values }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        // The library's own does not inline under AVX-512.
        self.max(self.all(0.0) - self)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.values))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(self.simd.min_f64s(self.values, other.values))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(self.simd.max_f64s(self.values, other.values))
    }

    /// Within 0 to 1. A NaN becomes 0.
    #[inline(always)]
    pub fn saturate(self) -> Self {
        self.if_positive(self.min(self.all(1.0)), self.all(0.0))
    }

    /// False where either is NaN.
    #[inline(always)]
    pub fn below(self, other: Self) -> Mask<S> {
        Mask { simd: self.simd, bits: self.simd.less_than_f64s(self.values, other.values) }
    }
}

impl<S: Simd> Mask<S> {
    /// A bit for each lane, with the first lane's lowest.
    #[inline(always)]
    pub fn to_bits(self) -> u32 {
        let flags = self.select(Lanes::splat(self.simd, 1.0), Lanes::splat(self.simd, 0.0));
        (0..Lanes::<S>::COUNT).fold(0, |bits, lane| bits | u32::from(flags.get(lane) > 0.0) << lane)
    }

    #[inline(always)]
    pub fn select(self, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
        // The library's own for `f64` does not inline under AVX2, which doubles the cost of a ray.
        yes.with(cast(self.simd.select_u64s(self.bits, cast(yes.values), cast(no.values))))
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $lanewise:ident),*) => {$(
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$lanewise(self.values, other.values))
            }
        }

        impl<S: Simd> $operator<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }
    )*};
}
arithmetic!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

macro_rules! logic {
    ($($operator:ident $method:ident $lanewise:ident),*) => {$(
        impl<S: Simd> $operator for Mask<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { simd: self.simd, bits: self.simd.$lanewise(self.bits, other.bits) }
            }
        }
    )*};
}
logic!(BitAnd bitand and_m64s, BitOr bitor or_m64s);
