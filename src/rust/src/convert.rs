//! R's lists as the engine's types. The reader in R has checked every value and set every type.

use std::result::Result;

use extendr_api::prelude::*;
use extendr_api::robj::AsTypedSlice;
use kofn_core::Error;
use kofn_core::family::Family;
use kofn_core::rows::Rows;
use kofn_core::system::{Component, Law, Slot, System};

/// A named list. An absent or `NULL` field reads as empty; one of another type is an error.
pub struct Fields<'a> {
    list: &'a List,
    names: Vec<&'a str>,
}

impl<'a> Fields<'a> {
    pub fn new(list: &'a List) -> Fields<'a> {
        Fields {
            list,
            names: list
                .names()
                .map(|names| names.map(|name| name as &str).collect())
                .unwrap_or_default(),
        }
    }

    fn read<T: Default>(
        &self,
        name: &'static str,
        convert: impl FnOnce(Robj) -> Option<T>,
    ) -> Result<T, Error> {
        let position = self.names.iter().position(|&other| other == name);
        match position.and_then(|at| self.list.elt(at).ok()).filter(|value| !value.is_null()) {
            Some(value) => convert(value).ok_or(Error::Malformed(name)),
            None => Ok(T::default()),
        }
    }

    pub fn doubles(&self, name: &'static str) -> Result<&'a [f64], Error> {
        self.read(name, |value| value.as_typed_slice())
    }

    pub fn integers(&self, name: &'static str) -> Result<&'a [i32], Error> {
        self.read(name, |value| value.as_integer_slice())
    }

    /// A logical vector, as the integers that R stores.
    pub fn flags(&self, name: &'static str) -> Result<&'a [i32], Error> {
        let flags: &[Rbool] = self.read(name, |value| value.as_typed_slice())?;
        // SAFETY: `Rbool` is a transparent wrapper of `i32`.
        Ok(unsafe { std::slice::from_raw_parts(flags.as_ptr().cast(), flags.len()) })
    }

    pub fn flag(&self, name: &'static str) -> Result<bool, Error> {
        self.read(name, |value| value.as_bool())
    }

    pub fn words(&self, name: &'static str) -> Result<Vec<&'a str>, Error> {
        self.read(name, |value| Some(value.as_str_iter()?.map(|word| word as &str).collect()))
    }

    pub fn list(&self, name: &'static str) -> Result<List, Error> {
        self.read(name, |value| value.as_list().map(Some))?.ok_or(Error::Malformed(name))
    }
}

/// R's positions, which count from 1, as indices.
pub fn indices(positions: &[i32]) -> Vec<usize> {
    positions.iter().map(|&position| (position as usize).wrapping_sub(1)).collect()
}

/// Indices as R's positions.
pub fn positions(indices: &[usize]) -> Vec<i32> {
    indices.iter().map(|&index| index as i32 + 1).collect()
}

/// The system that a `spec` describes, with the hazards that R must compute for it.
pub fn system(spec: &List) -> Result<(System, Vec<Robj>), Error> {
    let spec = Fields::new(spec);
    let (slots, columns) = (spec.list("slots")?, spec.list("columns")?);
    let mut hazards: Vec<Robj> = Vec::new();
    let mut components = Vec::new();
    for (j, name) in spec.words("family")?.into_iter().enumerate() {
        let law = match Family::named(name) {
            Some(family) => Law::Builtin(family),
            None => {
                let hazard =
                    spec.list("hazards")?.elt(j).map_err(|_| Error::Malformed("hazards"))?;
                hazards.push(hazard);
                Law::Host(
                    hazards.iter().position(|other| Some(other) == hazards.last()).unwrap_or(0),
                )
            }
        };
        let own = |list: &List| {
            list.elt(j).ok().and_then(|at| at.as_integer_slice()).map(indices).unwrap_or_default()
        };
        components.push(Component::new(law, own(&slots), own(&columns)));
    }
    let start = spec.doubles("start")?;
    let slot = |(i, &floor): (usize, &f64)| Slot {
        floor,
        start: start.get(i).copied().filter(|x| x.is_finite()),
    };
    let slots = spec.doubles("floor")?.iter().enumerate().map(slot).collect();
    let k = spec.integers("k")?.first().map_or(0, |&k| k as usize);
    Ok((System::new(k, components, slots, spec.doubles("fixed")?)?, hazards))
}

/// The rows that the reader gave.
pub fn rows<'a>(rows: &Fields<'a>) -> Result<Rows<'a>, Error> {
    Ok(Rows {
        t: rows.doubles("t")?,
        kind: rows.integers("kind")?,
        upper: rows.doubles("upper")?,
        weight: rows.doubles("weight")?,
        entry: rows.doubles("entry")?,
        cause: rows.flags("cause")?,
        failed: rows.flags("failed")?,
        lo: rows.doubles("lo")?,
        hi: rows.doubles("hi")?,
        x: rows.doubles("x")?,
        composite: rows.flag("composite")?,
    })
}
