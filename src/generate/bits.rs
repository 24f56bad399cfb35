//! Sets of terms, inline.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use bitvec::array::BitArray;

/// Whole words are compared and combined at once, which `BitArray` itself does bit by bit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bits<const N: usize>(BitArray<[u64; N]>);

impl<const N: usize> Bits<N> {
    pub const EMPTY: Self = Self(BitArray::ZERO);

    pub fn of(members: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::EMPTY;
        members.into_iter().for_each(|member| bits.0.data[member / 64] |= 1 << (member % 64));
        bits
    }

    pub fn has(&self, member: usize) -> bool {
        self.0.data[member / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.data == [0; N]
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    pub fn count(&self) -> u32 {
        self.0.data.iter().map(|word| word.count_ones()).sum()
    }

    pub fn first(&self) -> Option<usize> {
        self.0.first_one()
    }
}

impl<const N: usize> PartialEq for Bits<N> {
    fn eq(&self, other: &Self) -> bool {
        self.0.data == other.0.data
    }
}

impl<const N: usize> Eq for Bits<N> {}

impl<const N: usize> Hash for Bits<N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.data.iter().for_each(|&word| state.write_u64(word));
    }
}

impl<const N: usize> BitAnd for Bits<N> {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(BitArray::new(std::array::from_fn(|at| self.0.data[at] & other.0.data[at])))
    }
}

impl<const N: usize> BitOr for Bits<N> {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(BitArray::new(std::array::from_fn(|at| self.0.data[at] | other.0.data[at])))
    }
}

impl<const N: usize> BitOrAssign for Bits<N> {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const N: usize> Not for Bits<N> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(BitArray::new(self.0.data.map(|word| !word)))
    }
}
