//! Lean forms of `collect`. Each use of std's compiles a dozen functions in a user's cold build.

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
