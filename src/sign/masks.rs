//! Bits for the ways in which a category may combine.

const WORDS: usize = 6;

/// A bit for each binary rule. In a very large grammar rules share them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RuleSet([u64; WORDS]);

/// A chart's quick test of two edges: a word for application, by the argument's shape, and two for the rules in use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masks {
    left: [u64; 3],
    right: [u64; 3],
}

impl RuleSet {
    pub(super) fn insert(&mut self, rule: usize) {
        self.0[rule / 64 % WORDS] |= 1 << (rule % 64);
    }

    #[inline]
    pub(super) fn and(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// Visits the members among the first `count` rules.
    #[inline]
    pub(super) fn for_each(&self, count: usize, mut visit: impl FnMut(usize)) {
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
    pub(super) fn new(shapes: [u64; 2], rules: &[RuleSet; 2], usable: &RuleSet) -> Self {
        let side = |side: usize| {
            let rules = rules[side].and(usable).0;
            [shapes[side], rules[0] | rules[2] | rules[4], rules[1] | rules[3] | rules[5]]
        };
        Self { left: side(0), right: side(1) }
    }

    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        (self.left[0] & other.right[0]) | (self.left[1] & other.right[1]) | (self.left[2] & other.right[2]) != 0
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        for word in 0..3 {
            self.left[word] |= other.left[word];
            self.right[word] |= other.right[word];
        }
    }
}
