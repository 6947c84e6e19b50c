//! What follows from an estimate: profile likelihoods, and predictions with their bounds.

mod predict;
mod profile;
mod quantity;
mod spring;
mod walk;

use crate::Error;
use crate::control::Control;
use crate::fit::climb::{End, Peak};
use crate::fit::information::Information;
use crate::fit::landscape::Data;
use crate::fit::space::{Bounds, Space};
use crate::kernel::Order;
use crate::rows::Rows;
use crate::system::System;
pub use predict::{Interval, Prediction};
pub use quantity::{Measure, Quantity};

/// An estimate with its rows, ready for inference.
pub struct Estimate<'a> {
    data: Data<'a>,
    bounds: Bounds,
    space: Space,
    peak: Peak,
    information: Information,
}

impl<'a> Estimate<'a> {
    /// The estimate with the free link parameters `link`, which was fitted within the natural
    /// `limits`, lower and upper. An empty slice sets no limit.
    pub fn new(
        system: &'a System,
        rows: &'a Rows<'a>,
        link: &[f64],
        limits: [&[f64]; 2],
        control: &Control,
    ) -> Result<Estimate<'a>, Error> {
        if link.len() != system.free() {
            return Err(Error::Malformed("parameters"));
        }
        let data = Data::new(system, rows, control)?;
        let bounds = Bounds::new(system, limits[0], limits[1]);
        let (space, _) = data.space(&bounds);
        let landscape = data.landscape(&space, control);
        let mut x = space.point(link);
        space.snap(&mut x);
        let sums = landscape.evaluate(&x, Order::Hessian, f64::NEG_INFINITY)?;
        if !sums.is_finite() {
            return Err(Error::Impossible);
        }
        let peak = Peak { x, sums, end: End::Converged, steps: 0 };
        let information = Information::new(&data, &landscape, &peak)?;
        Ok(Estimate { data, bounds, space, peak, information })
    }
}
