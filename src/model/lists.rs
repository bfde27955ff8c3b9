//! A list of positions for each of many items, all in one block of memory.

#[derive(Debug, Default)]
pub(super) struct Lists {
    /// Where each list ends in `positions`.
    ends: Vec<u32>,
    positions: Vec<u32>,
}

impl Lists {
    /// For so many lists, with so many positions in all.
    pub fn with_capacity(lists: usize, positions: usize) -> Self {
        Self {
            ends: Vec::with_capacity(lists),
            positions: Vec::with_capacity(positions),
        }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = usize>) {
        self.positions
            .extend(list.into_iter().map(|position| position as u32));
        self.ends.push(self.positions.len() as u32);
    }

    #[inline]
    pub fn at(&self, index: usize) -> impl ExactSizeIterator<Item = usize> + Clone + use<'_> {
        let start = index
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous]);
        self.positions[start as usize..self.ends[index] as usize]
            .iter()
            .map(|position| *position as usize)
    }

    /// For each of so many positions, the lists that have it, in order.
    pub fn inverted(&self, count: usize) -> Self {
        let mut ends = vec![0; count];
        self.positions
            .iter()
            .for_each(|position| ends[*position as usize] += 1);
        // Each list is filled from its start, which moves on until it is its end.
        let mut total = 0;
        for length in &mut ends {
            total += std::mem::replace(length, total);
        }
        let mut positions = vec![0; self.positions.len()];
        for index in 0..self.ends.len() {
            for position in self.at(index) {
                positions[ends[position] as usize] = index as u32;
                ends[position] += 1;
            }
        }
        Self { ends, positions }
    }
}

#[cfg(test)]
mod tests {
    use super::Lists;

    #[test]
    fn inverting_tells_which_lists_have_a_position() {
        let mut lists = Lists::default();
        [&[2, 0][..], &[], &[2, 3]]
            .into_iter()
            .for_each(|list| lists.push(list.iter().copied()));
        let inverted = lists.inverted(5);
        assert_eq!(
            [0, 1, 2, 3, 4].map(|at| Vec::from_iter(inverted.at(at))),
            [&[0][..], &[], &[0, 2], &[2], &[]]
        );
    }
}
