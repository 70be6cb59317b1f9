//! Lean forms of `collect`, `join` and syn's iterators, whose every use compiles a dozen functions
//! in a user's cold build.

use syn::punctuated::Punctuated;

pub trait Listing: Iterator + Sized {
    /// `.collect::<Vec<_>>()`
    fn list(self) -> Vec<Self::Item> {
        let mut list = Vec::new();
        for item in self {
            list.push(item);
        }
        list
    }

    /// `.map(make).collect::<Vec<_>>()`
    fn list_of<T>(self, mut make: impl FnMut(Self::Item) -> T) -> Vec<T> {
        let mut list = Vec::new();
        for item in self {
            list.push(make(item));
        }
        list
    }

    /// `.map(make).collect::<Result<Vec<_>>>()`
    fn try_list_of<T>(
        self,
        mut make: impl FnMut(Self::Item) -> syn::Result<T>,
    ) -> syn::Result<Vec<T>> {
        let mut list = Vec::new();
        for item in self {
            list.push(make(item)?);
        }
        Ok(list)
    }
}

impl<I: Iterator> Listing for I {}

pub fn join(texts: &[impl AsRef<str>], separator: &str) -> String {
    let mut joined = String::new();
    for (index, text) in texts.iter().enumerate() {
        joined.push_str(if index == 0 { "" } else { separator });
        joined.push_str(text.as_ref());
    }
    joined
}

pub trait Values<T> {
    /// `.iter()`
    fn values<'l>(&'l self) -> impl Iterator<Item = &'l T>
    where
        T: 'l;

    /// `.iter_mut().for_each(change)`
    fn change_each(&mut self, change: impl FnMut(&mut T));
}

impl<T, P> Values<T> for Punctuated<T, P> {
    fn values<'l>(&'l self) -> impl Iterator<Item = &'l T>
    where
        T: 'l,
    {
        let mut taken = 0;
        std::iter::from_fn(move || {
            taken += 1;
            self.get(taken - 1)
        })
    }

    fn change_each(&mut self, mut change: impl FnMut(&mut T)) {
        for index in 0..self.len() {
            change(&mut self[index]);
        }
    }
}
