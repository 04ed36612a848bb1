//! A stack whose copies share the items that they have in common.

use std::sync::Arc;

/// A persistent stack: cloning takes constant time, and a push onto one copy leaves the others as they were.
pub struct Stack<T: 'static>(Option<Arc<(T, Stack<T>)>>);

impl<T> Stack<T> {
    /// Adds an item, for this copy only.
    pub fn push(&mut self, item: T) {
        self.0 = Some(Arc::new((item, std::mem::take(self))));
    }

    /// The items, latest first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        super::drop_deep(self.0.take());
    }
}
