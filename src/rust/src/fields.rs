//! R's lists, borrowed.
//!
//! extendr protects each object that it hands out, through a hash table, and for the few dozen
//! fields of a call that takes longer than the likelihood of a small table. Whatever an argument
//! holds is protected already, so it is only borrowed here. This file has the package's only
//! unsafe code.

use std::result::Result;
use std::slice::from_raw_parts;

use extendr_api::prelude::*;
use extendr_api::robj::{AsTypedSlice, GetSexp};
use extendr_ffi::{R_NamesSymbol, Rf_getAttrib, Rf_xlength, SEXPTYPE, STRING_PTR_RO, TYPEOF};
use kofn_core::Error;

/// The elements of a list; none for any other object.
pub fn elements(list: &Robj) -> &[Robj] {
    if list.sexptype() != SEXPTYPE::VECSXP || list.is_empty() {
        return &[];
    }
    // SAFETY: a list is an array of pointers, of which `Robj` is a transparent wrapper.
    unsafe { from_raw_parts(extendr_ffi::dataptr(list.get()).cast(), list.len()) }
}

/// The names of a list's elements, if it has them.
pub fn names(list: &Robj) -> &[Rstr] {
    if elements(list).is_empty() {
        return &[];
    }
    // SAFETY: a list holds its own names, and extendr itself reads strings as `Rstr` in this way.
    unsafe {
        let names = Rf_getAttrib(list.get(), R_NamesSymbol);
        if TYPEOF(names) != SEXPTYPE::STRSXP {
            return &[];
        }
        from_raw_parts(STRING_PTR_RO(names).cast(), Rf_xlength(names) as usize)
    }
}

/// A named list. An absent or `NULL` field reads as empty; one of another type is an error.
#[derive(Clone, Copy, Default)]
pub struct Fields<'a> {
    names: &'a [Rstr],
    values: &'a [Robj],
}

impl<'a> Fields<'a> {
    pub fn new(list: &'a Robj) -> Fields<'a> {
        Fields { names: names(list), values: elements(list) }
    }

    fn read<T: Default>(
        self,
        name: &'static str,
        convert: impl FnOnce(&'a Robj) -> Option<T>,
    ) -> Result<T, Error> {
        let mut given = self.names.iter().zip(self.values).filter(|(_, value)| !value.is_null());
        match given.find(|(other, _)| other.as_ref() == name) {
            Some((_, value)) => convert(value).ok_or(Error::Malformed(name)),
            None => Ok(T::default()),
        }
    }

    pub fn doubles(self, name: &'static str) -> Result<&'a [f64], Error> {
        self.read(name, Robj::as_real_slice)
    }

    pub fn integers(self, name: &'static str) -> Result<&'a [i32], Error> {
        self.read(name, Robj::as_integer_slice)
    }

    /// A logical vector, as the integers that R stores.
    pub fn flags(self, name: &'static str) -> Result<&'a [i32], Error> {
        let flags = self.read(name, Robj::as_logical_slice)?;
        // SAFETY: `Rbool` is a transparent wrapper of `i32`.
        Ok(unsafe { from_raw_parts(flags.as_ptr().cast(), flags.len()) })
    }

    pub fn flag(self, name: &'static str) -> Result<bool, Error> {
        self.read(name, Robj::as_bool)
    }

    pub fn words(self, name: &'static str) -> Result<Vec<&'a str>, Error> {
        let words: &[Rstr] = self.read(name, Robj::as_typed_slice)?;
        Ok(words.iter().map(Rstr::as_ref).collect())
    }

    /// The elements of a list.
    pub fn list(self, name: &'static str) -> Result<&'a [Robj], Error> {
        self.read(name, |value| value.is_list().then(|| elements(value)))
    }

    /// A named list.
    pub fn fields(self, name: &'static str) -> Result<Fields<'a>, Error> {
        self.read(name, |value| value.is_list().then(|| Fields::new(value)))
    }
}
