//! The numbers that an enumeration computes with: singles, doubles or fractions.

use rug::{Integer, Rational};

/// A window with more integers is cut to about this many. A walk is refused before it reaches the cut.
pub(super) const WIDEST_WINDOW: u32 = 1 << 31;

/// The integers near enough to a centre, which are taken in the order of their distance from it.
pub(crate) struct Window<S> {
    pub(super) nearest: S,
    /// −1 if the next nearest lies above, and else 1.
    pub(super) away: S,
    pub(super) count: u32,
}

pub(crate) trait Scalar: Clone + PartialOrd + Default + 'static {
    /// What one node costs, in nodes with doubles.
    const COST: u64;
    /// The most nodes in a batch.
    const BATCH: usize;
    /// Rows are padded to a multiple of this, which fills a vector register.
    const LANES: usize;

    fn whole(number: i32) -> Self;

    /// The value of a whole number.
    fn to_word(&self) -> i64;

    fn reciprocal(&self) -> Self;

    fn scaled(&self, share: f32) -> Self;

    /// `self − a·b`.
    fn minus_product(&self, a: &Self, b: &Self) -> Self;

    /// `self + norm·(x − centre)²`.
    fn extended(&self, norm: &Self, x: &Self, centre: &Self) -> Self;

    /// The x with (x − `self`)² ≤ (ceiling − partial)·reciprocal.
    fn window(&self, ceiling: &Self, partial: &Self, reciprocal: &Self) -> Window<Self>;
}

macro_rules! floating_scalar {
    ($float:ty, $widest:expr) => {
        impl Scalar for $float {
            const COST: u64 = 1;
            const BATCH: usize = 128;
            const LANES: usize = 32 / size_of::<Self>();

            #[inline(always)]
            fn whole(number: i32) -> Self {
                number as Self
            }

            #[inline(always)]
            fn to_word(&self) -> i64 {
                *self as i64
            }

            #[inline(always)]
            fn reciprocal(&self) -> Self {
                1.0 / self
            }

            #[inline(always)]
            fn scaled(&self, share: f32) -> Self {
                self * Self::from(share)
            }

            #[inline(always)]
            fn minus_product(&self, a: &Self, b: &Self) -> Self {
                self - a * b
            }

            #[inline(always)]
            fn extended(&self, norm: &Self, x: &Self, centre: &Self) -> Self {
                self + norm * ((x - centre) * (x - centre))
            }

            #[inline(always)]
            fn window(&self, ceiling: &Self, partial: &Self, reciprocal: &Self) -> Window<Self> {
                // At this size a number has no fraction, and its low bits count the units.
                const SHIFT: $float = (3_u64 << (<$float>::MANTISSA_DIGITS - 2)) as $float;
                let nearest = (self + SHIFT) - SHIFT;
                let offset = self - nearest;
                let (room, distance) = (ceiling - partial, offset.abs());
                let radius = (room.abs() * reciprocal).sqrt();
                let radius = if radius < $widest { radius } else { $widest };
                let count = (radius + distance).floor() + (radius - distance).floor() + 1.0;
                let count = if room >= 0.0 { count } else { 0.0 };
                Window {
                    nearest,
                    away: (1.0 as $float).copysign(-offset),
                    count: (count + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()) as u32,
                }
            }
        }
    };
}

// Singles are only for trees whose coordinates are known to be small.
floating_scalar!(f32, (1 << 20) as f32);
floating_scalar!(f64, (WIDEST_WINDOW / 2) as f64);

impl Scalar for Rational {
    const COST: u64 = 128;
    const BATCH: usize = 4;
    const LANES: usize = 1;

    fn whole(number: i32) -> Self {
        number.into()
    }

    fn to_word(&self) -> i64 {
        // Each |μ| is about ½ at most, and the windows bound the coordinates.
        self.numer().to_i64_wrapping()
    }

    fn reciprocal(&self) -> Self {
        self.recip_ref().into()
    }

    fn scaled(&self, share: f32) -> Self {
        Self::from_f32(share).unwrap_or_default() * self
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        self - Self::from(a * b)
    }

    fn extended(&self, norm: &Self, x: &Self, centre: &Self) -> Self {
        Self::from(centre - x).square() * norm + self
    }

    fn window(&self, ceiling: &Self, partial: &Self, reciprocal: &Self) -> Window<Self> {
        let nearest = self.clone().round();
        let away = Self::whole(if *self < nearest { 1 } else { -1 });
        // With a centre a/b, the integer bx − a is at most this in size.
        let (a, b) = (self.numer(), self.denom());
        let square = Self::from(ceiling - partial) * reciprocal * b * b;
        let count = if square.is_negative() {
            0
        } else {
            let radius = Integer::from(square.floor_ref()).sqrt();
            let steps = |length: Integer| length.div_rem_floor(b.clone()).0;
            let count = steps(Integer::from(&radius + a)) + steps(radius - a) + 1_u8;
            count.to_u32().unwrap_or(WIDEST_WINDOW).min(WIDEST_WINDOW)
        };
        Window { nearest, away, count }
    }
}
