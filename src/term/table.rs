//! Values that are too large for a symbol, which has their index instead.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Gives equal values the same index.
///
/// A table may continue another, as that of a call continues that of its prepared heads.
pub struct Table<T: ?Sized> {
    base: Option<Arc<Table<T>>>,
    /// The index of our first value.
    first: usize,
    values: Vec<Arc<T>>,
    indexes: FxHashMap<Arc<T>, usize>,
}

impl<T: ?Sized> Default for Table<T> {
    fn default() -> Self {
        Table { base: None, first: 0, values: Vec::new(), indexes: FxHashMap::default() }
    }
}

impl<T: ?Sized + Eq + Hash> Table<T>
where
    for<'a> Arc<T>: From<&'a T> + Borrow<T>,
{
    pub fn on_top_of(base: &Arc<Table<T>>) -> Self {
        Table { base: Some(Arc::clone(base)), first: base.count(), ..Table::default() }
    }

    pub fn count(&self) -> usize {
        self.first + self.values.len()
    }

    pub fn find(&self, value: &T) -> Option<usize> {
        self.indexes.get(value).copied().or_else(|| self.base.as_ref()?.find(value))
    }

    pub fn insert(&mut self, value: &T) -> usize {
        self.find(value).unwrap_or_else(|| {
            let (index, value) = (self.count(), Arc::from(value));
            self.values.push(Arc::clone(&value));
            self.indexes.insert(value, index);
            index
        })
    }
}

impl<T: ?Sized> Index<usize> for Table<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        match &self.base {
            Some(base) if index < self.first => &base[index],
            _ => &self.values[index - self.first],
        }
    }
}
