//! The values of a large matrix, without its zeros.
//!
//! Half the pattern of a shaft joins its two planes of bending. The mass and the stiffness have no entries
//! there, the gyroscopic matrix has no others, and the damping of a bearing has only a handful. So the
//! positions are cut into pages, and each page lists its values beside a mask with one bit for each position.
//! The index of a value in that list is the number of bits that are set before its own.
//!
//! A copy of a matrix shares each page until it changes it. Adding a bearing to a copy of the stiffness, or
//! the speed times the gyroscopic matrix to the damping, then takes hardly any memory.

use std::ops::Range;
use std::sync::Arc;

use crate::numerics::DoubleDouble;

/// The positions in one word of a mask.
const WORD: usize = u64::BITS as usize;
/// The positions of a page. An insertion moves at most this many values.
const PAGE: usize = 32 * WORD;
/// A list grows by this many values at a time. Doubling would leave up to half of it unused.
const GROWTH: usize = 32;

#[derive(Clone, Debug, Default, PartialEq)]
struct Page {
    /// A bit is set for each position that has a value.
    mask: [u64; PAGE / WORD],
    /// The number of bits that are set before each word.
    set_before: [u16; PAGE / WORD],
    /// The nearest `f64` to each value.
    high: Vec<f64>,
    /// The rest of each value. It is empty if no sum on this page was made in extended precision.
    low: Vec<f64>,
}

impl Page {
    #[inline(always)]
    fn has(&self, offset: usize) -> bool {
        (self.mask[offset / WORD] >> (offset % WORD)) & 1 == 1
    }

    /// The number of values before a position of this page.
    #[inline(always)]
    fn index(&self, offset: usize) -> usize {
        let earlier = self.mask[offset / WORD] & ((1 << (offset % WORD)) - 1);
        usize::from(self.set_before[offset / WORD]) + earlier.count_ones() as usize
    }

    /// The index of the value at a position. A zero is inserted if there was none.
    fn index_or_insert(&mut self, offset: usize) -> usize {
        let index = self.index(offset);
        if !self.has(offset) {
            self.mask[offset / WORD] |= 1 << (offset % WORD);
            for count in &mut self.set_before[offset / WORD + 1..] {
                *count += 1;
            }
            insert_zero(&mut self.high, index);
            if !self.low.is_empty() {
                insert_zero(&mut self.low, index);
            }
        }
        index
    }
}

/// The places of the bits that are set, ascending.
#[inline(always)]
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}

fn insert_zero(values: &mut Vec<f64>, index: usize) {
    if values.len() == values.capacity() {
        values.reserve_exact(GROWTH);
    }
    values.insert(index, 0.0);
}

/// A multiple of a page that other matrices may share.
#[derive(Clone, Debug, PartialEq)]
struct SharedPage {
    page: Arc<Page>,
    /// It is 1 if the page is in extended precision.
    factor: f64,
}

impl SharedPage {
    #[inline(always)]
    fn value(&self, index: usize) -> DoubleDouble {
        let low = self.page.low.get(index).copied().unwrap_or(0.0);
        DoubleDouble { high: self.factor * self.page.high[index], low }
    }

    #[inline(always)]
    fn get(&self, offset: usize) -> DoubleDouble {
        if self.page.has(offset) { self.value(self.page.index(offset)) } else { 0.0.into() }
    }

    /// `self + factor * other`, in extended precision if either has it.
    fn plus(&self, factor: f64, other: &Self) -> Self {
        let is_plain = self.page.low.is_empty() && other.page.low.is_empty();
        if is_plain && self.page.high.is_empty() {
            return Self { page: Arc::clone(&other.page), factor: factor * other.factor };
        }
        let mut sum = Page::default();
        let mut count = 0;
        for word in 0..PAGE / WORD {
            sum.mask[word] = self.page.mask[word] | other.page.mask[word];
            sum.set_before[word] = count;
            count += sum.mask[word].count_ones() as u16;
        }
        sum.high.reserve_exact(count.into());
        sum.low.reserve_exact(if is_plain { 0 } else { count.into() });
        for (start, word) in (0..).step_by(WORD).zip(sum.mask) {
            for bit in set_bits(word) {
                let (present, added) = (self.get(start + bit), other.get(start + bit));
                if is_plain {
                    sum.high.push(present.high + factor * added.high);
                } else {
                    let value = present + DoubleDouble::from(factor) * added;
                    sum.high.push(value.high);
                    sum.low.push(value.low);
                }
            }
        }
        Self { page: Arc::new(sum), factor: 1.0 }
    }

    /// The page as this matrix's own, with the factor multiplied in.
    fn own(&mut self) -> &mut Page {
        let page = Arc::make_mut(&mut self.page);
        if self.factor != 1.0 {
            for value in &mut page.high {
                *value *= self.factor;
            }
            self.factor = 1.0;
        }
        page
    }
}

/// The pages of one matrix. There are none until something is added.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Pages(Vec<SharedPage>);

impl Pages {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes blank pages for so many positions, if there are none yet.
    pub fn cover(&mut self, positions: usize) {
        if self.is_empty() {
            let blank = SharedPage { page: Arc::default(), factor: 1.0 };
            self.0 = vec![blank; positions.div_ceil(PAGE)];
        }
    }

    /// The value at a position. It is kept out of line, so that the loops over small matrices stay tight.
    #[cold]
    #[inline(never)]
    pub fn get(&self, position: usize) -> DoubleDouble {
        self.0[position / PAGE].get(position % PAGE)
    }

    /// Calls `visit` with the position and the value of every entry, in order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, DoubleDouble)) {
        for (number, SharedPage { page, factor }) in self.0.iter().enumerate() {
            let (high, low) = (page.high.as_slice(), page.low.as_slice());
            let mut index = 0;
            for (start, &word) in (number * PAGE..).step_by(WORD).zip(&page.mask) {
                for bit in set_bits(word) {
                    let low = low.get(index).copied().unwrap_or(0.0);
                    visit(start + bit, DoubleDouble { high: factor * high[index], low });
                    index += 1;
                }
            }
        }
    }

    /// The same for the entries in a range.
    #[inline(always)]
    pub fn for_each_in(&self, range: Range<usize>, mut visit: impl FnMut(usize, DoubleDouble)) {
        let mut start = range.start;
        while start < range.end {
            // This takes the part of the range that lies in one word.
            let length = (range.end - start).min(WORD - start % WORD);
            let shared = &self.0[start / PAGE];
            let offset = start % PAGE;
            let word = shared.page.mask[offset / WORD];
            let bits = (word >> (offset % WORD)) & (u64::MAX >> (WORD - length));
            for (bit, index) in set_bits(bits).zip(shared.page.index(offset)..) {
                visit(start + bit, shared.value(index));
            }
            start += length;
        }
    }

    /// Adds to an entry in plain precision.
    pub fn add(&mut self, position: usize, value: f64) {
        let page = self.0[position / PAGE].own();
        let index = page.index_or_insert(position % PAGE);
        page.high[index] += value;
    }

    /// Adds to an entry in extended precision.
    pub fn add_exactly(&mut self, position: usize, value: DoubleDouble) {
        let page = self.0[position / PAGE].own();
        let index = page.index_or_insert(position % PAGE);
        page.low.resize(page.high.len(), 0.0);
        let sum = DoubleDouble { high: page.high[index], low: page.low[index] } + value;
        page.high[index] = sum.high;
        page.low[index] = sum.low;
    }

    /// `self += factor * other`, in extended precision on each page where either has it.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        for (present, added) in self.0.iter_mut().zip(&other.0) {
            if !added.page.high.is_empty() {
                *present = present.plus(factor, added);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whole numbers are summed exactly, so a plain list of them is the judge.
    #[test]
    fn pages_hold_the_values_of_a_plain_list() {
        const POSITIONS: usize = 3 * PAGE + 5;
        let mut random = fastrand::Rng::with_seed(1);
        let mut filled = |range: Range<usize>, is_extended: bool| {
            let mut pages = Pages::default();
            pages.cover(POSITIONS);
            let mut list = vec![0.0; POSITIONS];
            for _ in 0..range.len() {
                let position = random.usize(range.clone());
                let value = f64::from(random.i8(..));
                list[position] += value;
                if is_extended {
                    pages.add_exactly(position, value.into());
                } else {
                    pages.add(position, value);
                }
            }
            (pages, list)
        };
        for is_extended in [false, true] {
            let (mut sum, mut expected) = filled(10..PAGE + 10, is_extended);
            let (added, added_list) = filled(0..POSITIONS, false);
            sum.add_scaled(3.0, &added);
            crate::numerics::vector::add_scaled(&mut expected, 3.0, &added_list);
            // The last page is shared, and a change must not reach the matrix that it came from.
            sum.add(POSITIONS - 1, 1.0);
            expected[POSITIONS - 1] += 1.0;
            for (pages, list) in [(&sum, &expected), (&added, &added_list)] {
                assert!((0..POSITIONS).all(|at| pages.get(at).high == list[at]));
                let mut visited = vec![0.0; POSITIONS];
                pages.for_each_in(7..POSITIONS, |at, value| visited[at] = value.high);
                assert_eq!(visited[..7], [0.0; 7]);
                assert_eq!(visited[7..], list[7..]);
                visited.fill(0.0);
                pages.for_each(|at, value| visited[at] = value.high);
                assert_eq!(&visited, list);
            }
        }
    }
}
