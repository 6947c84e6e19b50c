//! The search for the highest maximum that is no spike.
//!
//! Many starts are climbed roughly, in rounds, and the best is polished. The search has its own
//! fixed random numbers and a fixed order, so its result depends on the data alone.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::climb::{Effort, End, Peak, climb, resume};
use super::landscape::{Data, Landscape};
use super::spike;
use super::starts::Starts;
use super::survey::stratified;
use crate::Error;
use crate::kernel::Order;
use crate::likelihood::{PART_ROWS, Sample, WORTH_SHARING, cost};
use crate::table::Table;

/// Rough heights that differ by less than this are taken for the same maximum.
const SAME: f64 = 5e-4;

/// What a search found.
pub struct Found {
    pub peak: Peak,
    /// The number of starts.
    pub starts: usize,
    /// The number of them that ended in a spike.
    pub spikes: usize,
}

/// The log-likelihood below which a start has nothing to do with the data.
pub fn poor_height(data: &Data, landscape: &Landscape, typical: &[f64]) -> Result<f64, Error> {
    Ok(landscape.height(typical)? - 5.0 * data.survey.failures - 50.0)
}

/// Climbs from `start` alone. There is nothing where that ends in a spike or nowhere, or where
/// the start is so poor, as in a wrong time unit, that its neighbourhood means nothing.
pub fn local(
    data: &Data,
    landscape: &Landscape,
    start: &[f64],
    typical: &[f64],
) -> Result<Option<Found>, Error> {
    let poor = poor_height(data, landscape, typical)?;
    let sums = landscape.evaluate(start, Order::Hessian, poor)?;
    if !sums.is_finite() || sums.value < poor {
        return Ok(None);
    }
    let peak = resume(
        landscape,
        Peak { x: start.to_vec(), sums, end: End::Stuck, steps: 0 },
        Effort::POLISH,
    )?;
    let sound = peak.end == End::Converged && !is_spike(landscape, &peak)?;
    Ok(sound.then_some(Found { peak, starts: 1, spikes: 0 }))
}

/// Searches from the caller's starts and from as many of its own as the surface seems to need.
pub fn global(data: &Data, landscape: &Landscape, given: Vec<Vec<f64>>) -> Result<Found, Error> {
    // Large data are scouted on a part of their rows.
    let sketch = (data.sample.size() > 2 * PART_ROWS && data.rows.len() > PART_ROWS).then(|| {
        let (chosen, weight): (Vec<_>, Vec<_>) =
            stratified(data.rows, PART_ROWS / 2).into_iter().unzip();
        Sample::new(
            data.system,
            &Table::select(data.rows, &chosen, weight).rows(),
            landscape.control,
        )
    });
    let sketch = sketch.transpose()?;
    let scouted = Landscape { sample: sketch.as_ref().unwrap_or(&data.sample), ..*landscape };
    let mut scouts =
        Scouts { landscape: scouted, peaks: Vec::new(), spiked: None, starts: 0, spikes: 0 };
    scouts.explore(given)?;
    let Scouts { peaks, spiked, starts, mut spikes, .. } = scouts;

    // The sketch may rank maxima wrongly, so several are then climbed on all rows.
    let finalists = if sketch.is_some() { 3 } else { 1 };
    let (mut best, mut polished): (Option<Peak>, _) = (None, 0);
    for rough in peaks {
        if polished >= finalists
            && best
                .as_ref()
                .is_none_or(|best| sketch.is_some() || rough.sums.value < best.sums.value - SAME)
        {
            break;
        }
        let peak = match sketch {
            Some(_) => climb(landscape, rough.x, Effort::POLISH)?,
            None => Some(resume(landscape, rough, Effort::POLISH)?),
        };
        match peak {
            Some(peak) if is_spike(landscape, &peak)? => spikes += 1,
            Some(peak) => {
                polished += 1;
                best = Some(higher(best, peak));
            }
            None => {}
        }
    }
    let peak = match best {
        Some(peak) => peak,
        None => {
            let start = spiked.ok_or(Error::Impossible)?.x;
            climb(&Landscape { shun_spikes: false, ..*landscape }, start, Effort::POLISH)?
                .ok_or(Error::Impossible)?
        }
    };
    Ok(Found { peak, starts, spikes })
}

/// The higher of two peaks; the first where only rounding parts them.
pub fn higher(best: Option<Peak>, peak: Peak) -> Peak {
    best.filter(|best| best.sums.value > peak.sums.value - 1e-8).unwrap_or(peak)
}

/// Whether a climb ended in a spike, or on its way into one.
pub fn is_spike(landscape: &Landscape, peak: &Peak) -> Result<bool, Error> {
    Ok(peak.end == End::GaveUp
        || !spike::components(landscape, &peak.x, &peak.sums, spike::STEEP)?.is_empty())
}

/// The state of the rough search.
struct Scouts<'a> {
    landscape: Landscape<'a>,
    /// The distinct maxima, highest first.
    peaks: Vec<Peak>,
    /// The highest spike.
    spiked: Option<Peak>,
    starts: usize,
    spikes: usize,
}

impl Scouts<'_> {
    fn explore(&mut self, given: Vec<Vec<f64>>) -> Result<(), Error> {
        let Landscape { space, survey, .. } = self.landscape;
        let (system, m) = (&space.system, space.system.m());
        let starts = Starts::new(system, survey);
        let mut rng = Pcg64Mcg::seed_from_u64(0);
        let own = |link: Vec<f64>| space.scaled(&link);
        let alike = system.components.iter().all(|c| c.slots == system.components[0].slots);
        let shaped =
            system.components.iter().any(|c| !spike::free_shapes(c, system.free()).is_empty());

        // Where one component, or m copies of it, explains everything, one start is enough.
        let mut batch = vec![own(starts.ladder(0.0))];
        if alike && !system.needs_host() {
            self.scout(batch)?;
            return if self.peaks.first().is_some_and(|peak| peak.end == End::Converged) {
                Ok(())
            } else {
                self.scout(given)
            };
        }
        batch.extend([1.5, 4.0].map(|range| own(starts.ladder(range))));
        batch.extend(given);
        let round = if shaped { 3 * m.min(6) } else { m.min(4) };
        batch.extend((0..round).map(|_| own(starts.random(&mut rng))));
        self.scout(batch)?;

        // Then one component at a time is moved, until that has stopped finding anything better.
        let (mut quiet, mut rounds) = (0, 0);
        while quiet < self.patience(shaped) && rounds < 12 {
            let before = self.peaks.first().map_or(f64::NEG_INFINITY, |peak| peak.sums.value);
            let start = |index: usize| match self.peaks.len() {
                0 => starts.random(&mut rng),
                known => {
                    let from = &self.peaks
                        [if index % 3 == 2 { rng.random_range(0..known.min(4)) } else { 0 }];
                    starts.hop(&space.unscaled(&from.x), rng.random_range(0..m), &mut rng)
                }
            };
            let batch = (0..round).map(start).map(own).collect();
            self.scout(batch)?;
            let improved = self.peaks.first().is_some_and(|peak| peak.sums.value > before + SAME);
            (quiet, rounds) = (if improved { 0 } else { quiet + 1 }, rounds + 1);
        }
        Ok(())
    }

    /// The number of rounds without progress that end the search.
    fn patience(&self, shaped: bool) -> usize {
        let rugged = self.peaks.len() > 1 || self.spikes > 0;
        let free_to_roam = shaped && !self.landscape.survey.varied.iter().all(|&varied| varied);
        usize::from(rugged) + if free_to_roam { 2 + self.peaks.len().min(8) / 2 } else { 0 }
    }

    /// Climbs roughly from each start, and records where they end.
    fn scout(&mut self, mut starts: Vec<Vec<f64>>) -> Result<(), Error> {
        let Landscape { sample, survey, space, control, shun_spikes } = self.landscape;
        starts.iter_mut().for_each(|start| space.clamp(start));
        let work = 10 * starts.len() * (2000 + cost(&space.system, sample.size(), Order::Hessian));
        let share = !space.system.needs_host() && work > 2 * WORTH_SHARING;
        let ends = control.map(starts.len(), share, |index, control| {
            let landscape = Landscape { sample, survey, space, control, shun_spikes };
            let peak = climb(&landscape, starts[index].clone(), Effort::SCOUT)?;
            peak.map(|peak| Ok((is_spike(&landscape, &peak)?, peak))).transpose()
        })?;
        self.starts += starts.len();
        for (spiked, peak) in ends.into_iter().flatten() {
            if spiked {
                self.spikes += 1;
                self.spiked = Some(higher(self.spiked.take(), peak));
            } else if self
                .peaks
                .iter()
                .all(|known| (known.sums.value - peak.sums.value).abs() > SAME)
            {
                let rank = self.peaks.partition_point(|known| known.sums.value > peak.sums.value);
                self.peaks.insert(rank, peak);
            }
        }
        Ok(())
    }
}
