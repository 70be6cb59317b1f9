//! A probe has a method only if a bound holds, and derefs to a weaker probe.

/// Makes each struct deref to the next, which is its field.
macro_rules! falls_back {
    ($($probe:ident<$($param:tt $(: ?$sized:ident)?),*> => $weaker:ty;)*) => {$(
        impl<$($param $(: ?$sized)?),*> std::ops::Deref for $probe<$($param),*> {
            type Target = $weaker;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    )*};
}

pub(crate) use falls_back;
