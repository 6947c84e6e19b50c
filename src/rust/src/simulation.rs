//! Bindings for simulated systems. Matrices come as vectors, by column.

use extendr_api::prelude::*;
use kofn_core::{failure_order, late_entry};

#[extendr]
fn rust_critical_components(lifetimes: &[f64], m: usize, k: usize) -> Vec<i32> {
    let critical = failure_order::critical_components(lifetimes, m, k);
    critical.into_iter().map(|j| j as i32 + 1).collect()
}

#[extendr]
fn rust_condition_on_survival(exposure: &[f64], at_entry: &[f64], m: usize, k: usize) -> Vec<f64> {
    late_entry::condition_on_survival(exposure, at_entry, m, k)
}

extendr_module! {
    mod simulation;
    fn rust_critical_components;
    fn rust_condition_on_survival;
}
