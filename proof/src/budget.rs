//! The limits of memory and time.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use crate::fault::{Fault, Result};

/// What a check may use. Start from the default, and assign to its fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// The bytes of the open cases, sets and cuts. The default is 2 GiB.
    pub memory: usize,
    /// Whether the time is up. It is asked often. By default it never is.
    pub is_over: &'a dyn Fn() -> bool,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { memory: 2 << 30, is_over: &|| false }
    }
}

/// What a value costs beyond its own bytes, in pointers and in the allocator.
const OVERHEAD: usize = 256;

pub struct Budget<'a> {
    bytes_left: Cell<usize>,
    is_over: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits<'a>) -> Self {
        Self { bytes_left: limits.memory.into(), is_over: limits.is_over }
    }

    pub fn check_time(&self) -> Result<()> {
        if (self.is_over)() { Err(Fault::Beyond("the time limit is reached")) } else { Ok(()) }
    }

    pub fn hold<T>(&self, bytes: usize, value: T) -> Result<Held<'_, T>> {
        let (bytes, bytes_left) = (bytes + OVERHEAD, &self.bytes_left);
        let left = bytes_left.get().checked_sub(bytes);
        bytes_left.set(left.ok_or(Fault::Beyond("the memory limit is reached"))?);
        Ok(Held { value, bytes, bytes_left })
    }
}

/// A value that counts against the memory while it lives.
pub struct Held<'a, T> {
    value: T,
    bytes: usize,
    bytes_left: &'a Cell<usize>,
}

impl<T> Drop for Held<'_, T> {
    fn drop(&mut self) {
        self.bytes_left.set(self.bytes_left.get() + self.bytes);
    }
}

impl<T> Deref for Held<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Held<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
