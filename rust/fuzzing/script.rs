//! A fuzzer's bytes, read as a series of choices.

/// Once the bytes are used up, every choice is the first.
pub(super) struct Script<'a>(pub &'a [u8]);

impl<'a> Script<'a> {
    pub const fn is_over(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() % 2 == 1
    }

    pub fn below(&mut self, end: usize) -> usize {
        usize::from(self.byte()) % end
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Fewer than `end` bytes.
    pub fn bytes(&mut self, end: usize) -> &'a [u8] {
        let length = self.below(end).min(self.0.len());
        self.0.split_off(..length).expect("that many are left")
    }
}
