//! The engine of kofn: maximum likelihood for k-out-of-n systems. It knows nothing of R.
//!
//! Data flow one way: [`rows`] are cut into parts and grouped into terms; the [`kernel`] takes
//! each [`family`]'s hazard through the [`structure`]'s recurrence, on the vector [`lane`]s;
//! [`likelihood`] adds the terms up; and [`fit`] climbs the sum.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod coarse;
mod compound;
pub mod control;
pub mod design;
mod error;
pub mod expansion;
pub mod expected;
pub mod failure_order;
pub mod family;
pub mod fit;
mod incomplete_gamma;
pub mod inference;
pub mod kernel;
pub mod lane;
pub mod late_entry;
pub mod lifetimes;
pub mod likelihood;
pub mod moments;
mod part;
mod quadrature;
pub mod replicates;
pub mod rows;
pub mod scheme;
pub mod structure;
pub mod system;
pub mod table;
mod terms;

pub use error::Error;
