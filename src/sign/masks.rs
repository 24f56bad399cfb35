//! Bits for the ways in which a category may combine.

const WORDS: usize = 8;
const MASK_WORDS: usize = 1 + WORDS / 2;

/// A bit for each binary rule. In a very large grammar rules share them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RuleSet([u64; WORDS]);

/// A chart's quick test of two edges: a word for application, by the argument's shape, and the rest for the rules in use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masks {
    left: [u64; MASK_WORDS],
    right: [u64; MASK_WORDS],
}

impl RuleSet {
    pub(super) fn insert(&mut self, rule: usize) {
        self.0[rule / 64 % WORDS] |= 1 << (rule % 64);
    }

    #[inline]
    pub(super) fn and(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// The bits for which every rule that shares them is true.
    pub(super) fn of_all(rules: impl Iterator<Item = bool>) -> Self {
        let (mut some, mut not_all) = (Self::default(), Self::default());
        rules.enumerate().for_each(|(rule, holds)| if holds { some.insert(rule) } else { not_all.insert(rule) });
        some.without(&not_all)
    }

    #[inline]
    pub(super) fn without(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// Visits the members among the first `count` rules.
    #[inline]
    pub(super) fn for_each(&self, count: usize, mut visit: impl FnMut(usize)) {
        if self.is_empty() {
            return;
        }
        for word in 0..count.div_ceil(64) {
            let mut bits = self.0[word % WORDS];
            while bits != 0 {
                let rule = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if rule < count {
                    visit(rule);
                }
            }
        }
    }
}

impl Masks {
    /// Each argument is for the left daughter and then for the right one.
    #[inline]
    pub(super) fn new(shapes: [u64; 2], rules: [&RuleSet; 2], usable: &RuleSet) -> Self {
        let side = |side: usize| {
            let rules = rules[side].and(usable).0;
            [shapes[side], rules[0] | rules[4], rules[1] | rules[5], rules[2] | rules[6], rules[3] | rules[7]]
        };
        Self { left: side(0), right: side(1) }
    }

    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        (0..MASK_WORDS).fold(0, |any, word| any | self.left[word] & other.right[word]) != 0
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        for word in 0..MASK_WORDS {
            self.left[word] |= other.left[word];
            self.right[word] |= other.right[word];
        }
    }
}
