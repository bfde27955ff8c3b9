//! Sets of rights as bits: of all rights, or of only those in which anyone can differ.

use fixedbitset::{Block, FixedBitSet};
use smallvec::SmallVec;

const WORD: usize = Block::BITS as usize;

/// The numbers of what is gained and of what is lost.
pub(super) type Bits = (SmallVec<[u32; 4]>, SmallVec<[u32; 4]>);

/// Which words of a whole set of bits are kept.
pub(super) struct Lens {
    /// In order.
    words: Vec<usize>,
    /// For each word of a whole set, where it is kept.
    slots: Vec<Option<usize>>,
}

impl Lens {
    /// It keeps these rights, and those that share a word with one.
    pub fn on(numbers: impl IntoIterator<Item = usize>) -> Self {
        let kept: FixedBitSet = numbers.into_iter().map(|number| number / WORD).collect();
        let (words, mut slots) = (Vec::from_iter(kept.ones()), vec![None; kept.len()]);
        words
            .iter()
            .enumerate()
            .for_each(|(slot, word)| slots[*word] = Some(slot));
        Self { words, slots }
    }

    pub fn on_all(count: usize) -> Self {
        Self::on((0..count).step_by(WORD))
    }

    /// Of a set, in words.
    pub fn width(&self) -> usize {
        self.words.len()
    }

    pub fn empty(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.width() * WORD)
    }

    #[inline]
    pub fn set(&self, rights: &mut FixedBitSet, number: usize, is_held: bool) {
        if let Some(Some(slot)) = self.slots.get(number / WORD) {
            rights.set(slot * WORD + number % WORD, is_held);
        }
    }

    pub fn add(&self, rights: &mut FixedBitSet, numbers: impl IntoIterator<Item = usize>) {
        numbers
            .into_iter()
            .for_each(|number| self.set(rights, number, true));
    }

    pub fn compare(&self, before: &[Block], after: &[Block]) -> Option<Bits> {
        let mut bits = Bits::default();
        for (word, (old, new)) in self.words.iter().zip(before.iter().zip(after)) {
            for (mut only, found) in [(new & !old, &mut bits.0), (old & !new, &mut bits.1)] {
                while only != 0 {
                    found.push((word * WORD) as u32 + only.trailing_zeros());
                    only &= only - 1;
                }
            }
        }
        (before != after).then_some(bits)
    }
}
