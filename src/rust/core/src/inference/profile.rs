//! Profile likelihoods, of parameters and of predicted quantities.
//!
//! A parameter is pinned, and the rest are fitted again. A quantity is pulled toward a target by
//! a spring: wherever the penalised likelihood is highest is exactly a point of the quantity's
//! profile, so the constraint need never be met, only read off.

use std::cell::RefCell;

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::BrentRoot;
use nalgebra::{DMatrix, DVector};

use super::Estimate;
use super::quantity::Gauge;
use crate::Error;
use crate::control::Control;
use crate::fit::climb::{Effort, Surface, climb, from_argmin};
use crate::fit::landscape::Landscape;
use crate::fit::space::{Bounds, Space};
use crate::fit::spike::is_spike;
use crate::fit::starts::Starts;
use crate::kernel::{Sums, triangle};

/// A spring's stiffness, as a multiple of the likelihood's own curvature in the quantity.
const STIFFNESS: f64 = 30.0;

/// How far a quantity is followed, on its scale without ends, before a side is called open.
const OPEN: f64 = 200.0;

/// A point of a profile.
#[derive(Clone)]
struct Point {
    /// The value that was asked for.
    target: f64,
    /// The value that was reached.
    value: f64,
    /// The log-likelihood.
    height: f64,
    /// The parameters, in the estimate's working coordinates.
    x: Vec<f64>,
}

/// Finds the profile's point for a target, from a start; with `true`, from fresh starts too.
type Solve<'a> = dyn Fn(f64, &[f64], bool) -> Result<Point, Error> + 'a;

impl Estimate<'_> {
    /// The profile log-likelihood with the parameters `pinned` at each set of natural `values`,
    /// which follow one another.
    pub fn profile(
        &self,
        pinned: &[usize],
        values: &[f64],
        control: &Control,
    ) -> Result<Vec<f64>, Error> {
        let system = self.data.system;
        if pinned.is_empty() || pinned.iter().any(|&i| i >= system.free()) {
            return Err(Error::Malformed("parameters"));
        }
        let mut previous = self.peak.x.clone();
        let height = |values: &[f64]| {
            let pins: Vec<_> = pinned
                .iter()
                .zip(values)
                .map(|(&i, &value)| (i, system.slots[i].link(value)))
                .collect();
            let within = |&(i, link): &(usize, f64)| {
                link.is_finite() && (self.bounds.lower[i]..=self.bounds.upper[i]).contains(&link)
            };
            if !pins.iter().all(within) {
                return Ok(f64::NEG_INFINITY);
            }
            let point = self.pinned(&pins, &previous, true, control)?;
            previous = point.x;
            Ok(point.height)
        };
        values.chunks_exact(pinned.len()).map(height).collect()
    }

    /// The natural values of parameter `i` at which its profile is z^2 / 2 below the maximum. An
    /// open side is the end of the parameter's range.
    pub fn parameter_bounds(&self, i: usize, z: f64, control: &Control) -> Result<[f64; 2], Error> {
        if i >= self.peak.x.len() {
            return Err(Error::Malformed("parameters"));
        }
        let (x, unit) = (&self.peak.x, self.space.units()[i]);
        let estimate = self.space.link(x)[i] / unit;
        let gradient = self.space.link_jacobian(x).row(i).transpose() / unit;
        let solve = |target: f64, from: &[f64], afresh| {
            Ok(Point {
                target,
                value: target,
                ..self.pinned(&[(i, target * unit)], from, afresh, control)?
            })
        };
        let variance = self.information.variance(&gradient);
        let mut ends = [0.0; 2];
        let sides = [
            (self.space.walls.lower[i], self.bounds.lower[i]),
            (self.space.walls.upper[i], self.bounds.upper[i]),
        ];
        for (end, (wall, limit)) in ends.iter_mut().zip(sides) {
            let found = self.walk(
                &solve,
                estimate,
                estimate + (wall - x[i]),
                variance,
                self.reach(z, &gradient),
            )?;
            *end = self.data.system.slots[i].natural(found.map_or(limit, |value| value * unit));
        }
        Ok(ends)
    }

    /// The same for a quantity, on its scale without ends.
    pub(super) fn quantity_bounds(
        &self,
        gauge: &Gauge,
        estimate: f64,
        variance: Option<f64>,
        z: f64,
        control: &Control,
    ) -> Result<[f64; 2], Error> {
        if variance == Some(0.0) {
            return Ok([estimate; 2]);
        }
        let landscape = self.data.landscape(&self.space, control);
        let stiffness = STIFFNESS / variance.unwrap_or(1.0).min(1.0);
        let solve = |target: f64, from: &[f64], afresh| {
            let mut best: Option<Point> = None;
            let mut best_score = f64::NEG_INFINITY;
            for (index, start) in
                self.starts(&self.space, from.to_vec(), afresh).into_iter().enumerate()
            {
                let bend = self.curvature(gauge, &start, control)?;
                let spring = Spring { estimate: self, landscape, gauge, target, stiffness, bend };
                let Some(peak) = climb(&spring, start, Effort::PROFILE)? else { continue };
                if peak.sums.value > best_score && (index == 0 || !is_spike(&landscape, &peak)?) {
                    let value = self.read(gauge, &peak.x, control)?.value;
                    let height = peak.sums.value + 0.5 * stiffness * (value - target).powi(2);
                    (best_score, best) =
                        (peak.sums.value, Some(Point { target, value, height, x: peak.x }));
                }
            }
            Ok(best.unwrap_or(Point {
                target,
                value: target,
                height: f64::NEG_INFINITY,
                x: from.to_vec(),
            }))
        };
        let z = self.reach(z, &self.read(gauge, &self.peak.x, control)?.gradient);
        let side = |sign: f64| {
            let limit = estimate + sign * OPEN.max(20.0 * variance.unwrap_or(0.0).sqrt());
            Ok(self.walk(&solve, estimate, limit, variance, z)?.unwrap_or(sign * f64::INFINITY))
        };
        Ok([side(-1.0)?, side(1.0)?])
    }

    /// The normal quantile `z`, stretched where the likelihood's curvature overstates the data.
    fn reach(&self, z: f64, gradient: &DVector<f64>) -> f64 {
        z * self.information.inflation(gradient).sqrt()
    }

    /// The best point with some link parameters pinned.
    fn pinned(
        &self,
        pins: &[(usize, f64)],
        from: &[f64],
        afresh: bool,
        control: &Control,
    ) -> Result<Point, Error> {
        let (mut bounds, mut x) = (self.bounds.clone(), from.to_vec());
        for &(i, value) in pins {
            (bounds.lower[i], bounds.upper[i]) = (value, value);
            x[i] += (value - self.space.link(&x)[i]) / self.space.units()[i];
        }
        let (space, _) = self.data.space(&bounds);
        let landscape = self.data.landscape(&space, control);
        let mut best = Point {
            target: f64::NAN,
            value: f64::NAN,
            height: f64::NEG_INFINITY,
            x: from.to_vec(),
        };
        for (index, start) in
            self.starts(&space, space.point(&self.space.link(&x)), afresh).into_iter().enumerate()
        {
            let Some(peak) = climb(&landscape, start, Effort::PROFILE)? else { continue };
            if peak.sums.value > best.height && (index == 0 || !is_spike(&landscape, &peak)?) {
                (best.height, best.x) = (peak.sums.value, self.space.point(&space.link(&peak.x)));
            }
        }
        Ok(best)
    }

    /// The start `from`, and with `afresh` others too: a path can follow a lesser ridge, and never
    /// revives a component that has dropped out.
    fn starts(&self, space: &Space, from: Vec<f64>, afresh: bool) -> Vec<Vec<f64>> {
        let mut starts = vec![from];
        if afresh {
            let fresh = Starts::new(&space.system, &self.data.survey);
            let ranges: &[f64] = if space.system.m() > 1 { &[0.0, 2.0, -2.0] } else { &[0.0] };
            starts.extend(ranges.iter().map(|&range| space.scaled(&fresh.ladder(range))));
        }
        starts.iter_mut().for_each(|start| space.clamp(start));
        starts
    }

    /// Follows a profile from the estimate toward `limit`, to where it has fallen by z^2 / 2.
    /// There is nothing where it never falls so far.
    fn walk(
        &self,
        solve: &Solve,
        estimate: f64,
        limit: f64,
        variance: Option<f64>,
        z: f64,
    ) -> Result<Option<f64>, Error> {
        let top = self.peak.sums.value;
        let start =
            Point { target: estimate, value: estimate, height: top, x: self.peak.x.clone() };
        let path = Path { solve, top, z, points: RefCell::new(vec![start.clone()]) };
        let first = 1.1 * z * variance.map_or(1.0, |variance| variance.sqrt().min(1.0));
        let (mut inside, mut stride, mut jumps) = (start, first.max(1e-12), 0);
        for step in 1.. {
            if inside.target == limit {
                // A spring that is still far from its target has met the end of the range.
                return Ok(Some(inside.value).filter(|value| (value - limit).abs() > 1.0));
            }
            let target = limit.clamp(inside.target - stride, inside.target + stride);
            let outside = path.at(target)?;
            if path.excess(&outside) < 0.0 {
                stride = if step < 20 { (2.0 * stride).min(3.0) } else { 2.0 * stride };
                inside = outside;
                continue;
            }
            let solver = BrentRoot::new(inside.target, target, 1e-8 * stride);
            let run = Executor::new(&path, solver)
                .configure(|state| state.max_iters(60))
                .ctrlc(false)
                .run();
            let edge =
                path.at(run.map_err(from_argmin)?.state.get_param().copied().unwrap_or(target))?;
            let other = solve(edge.target, &edge.x, true)?;
            if path.excess(&other) > -1e-4 || jumps == 5 {
                return Ok(Some(edge.value));
            }
            // A higher ridge passes here, so the walk goes on along that one.
            path.points.replace(vec![other.clone()]);
            (inside, stride, jumps) = (other, 0.25 * first, jumps + 1);
        }
        Ok(None)
    }

    /// A quantity's second derivatives, by differences. They only shape the steps of a climb.
    fn curvature(
        &self,
        gauge: &Gauge,
        x: &[f64],
        control: &Control,
    ) -> Result<DMatrix<f64>, Error> {
        const STEP: f64 = 1e-6;
        let here = self.read(gauge, x, control)?.gradient;
        let mut bend = DMatrix::zeros(x.len(), x.len());
        for i in 0..x.len() {
            let mut moved = x.to_vec();
            moved[i] += STEP;
            bend.set_column(i, &((self.read(gauge, &moved, control)?.gradient - &here) / STEP));
        }
        Ok(bend.map(|entry| if entry.is_finite() { entry } else { 0.0 }))
    }
}

/// The points of one side of a profile. Each new one starts from the nearest that is inside.
struct Path<'a> {
    solve: &'a Solve<'a>,
    top: f64,
    z: f64,
    points: RefCell<Vec<Point>>,
}

impl Path<'_> {
    fn at(&self, target: f64) -> Result<Point, Error> {
        let mut points = self.points.borrow_mut();
        if let Some(known) = points.iter().find(|point| point.target == target) {
            return Ok(known.clone());
        }
        let distance = |point: &&Point| (point.target - target).abs();
        let usable = points.iter().filter(|point| self.excess(point) < 0.5);
        let nearest =
            usable.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(&points[0]);
        let point = (self.solve)(target, &nearest.x, false)?;
        points.push(point.clone());
        Ok(point)
    }

    /// How far a point is beyond the edge, as a root of the deviance, which is nearly linear.
    fn excess(&self, point: &Point) -> f64 {
        (2.0 * (self.top - point.height)).clamp(0.0, 1e4).sqrt() - self.z
    }
}

impl CostFunction for &Path<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, target: &f64) -> Result<f64, argmin::core::Error> {
        Ok(self.excess(&self.at(*target)?))
    }
}

/// The log-likelihood, less stiffness (quantity - target)^2 / 2.
struct Spring<'a> {
    estimate: &'a Estimate<'a>,
    landscape: Landscape<'a>,
    gauge: &'a Gauge<'a>,
    target: f64,
    stiffness: f64,
    bend: DMatrix<f64>,
}

impl Surface for Spring<'_> {
    fn at(&self, x: &[f64], wanted: f64) -> Result<Sums, Error> {
        let mut sums = self.landscape.at(x, wanted)?;
        if !sums.is_finite() {
            return Ok(sums);
        }
        let reading = self.estimate.read(self.gauge, x, self.landscape.control)?;
        let (gap, slope) = (reading.value - self.target, &reading.gradient);
        sums.value -= 0.5 * self.stiffness * gap * gap;
        // The pull at the end of the climb is about this, however far the spring is stretched now.
        let pull = (self.stiffness * gap).clamp(-self.stiffness.sqrt(), self.stiffness.sqrt());
        for i in 0..x.len() {
            sums.gradient[i] -= self.stiffness * gap * slope[i];
            for j in 0..=i {
                sums.hessian[triangle(i) + j] -=
                    self.stiffness * slope[i] * slope[j] + pull * self.bend[(i, j)];
            }
        }
        Ok(sums)
    }

    fn walls(&self) -> &Bounds {
        self.landscape.walls()
    }

    fn usual_curvature(&self) -> f64 {
        self.landscape.usual_curvature().max(self.stiffness)
    }

    fn hopeless(&self, x: &[f64], sums: &Sums) -> Result<bool, Error> {
        self.landscape.hopeless(x, sums)
    }
}
