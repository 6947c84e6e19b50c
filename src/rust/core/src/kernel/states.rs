//! Each component's three weights in a block of terms: the chance that it failed before the
//! term's time, its density there (or its chance within the interval), and its survival.
//!
//! A *state* is a slice that holds a weight, then the first derivatives and the lower triangle of
//! the second derivatives of its *logarithm*, in the component's own parameters.

use std::ops::Range;

use super::hazards::{field, hazard};
use super::windows::Block;
use super::{Order, Request};
use crate::lane::Lane;
use crate::structure::{AFTER, BEFORE, DURING, Graph, Question};
use crate::terms::Evidence;

/// The states of every component, and room to compute them.
pub(super) struct States<'a, L> {
    pub request: Request<'a>,
    pub graph: &'a Graph,
    /// The components that the terms are about.
    pub members: Range<usize>,
    /// Three states for each member in turn.
    pub values: Vec<L>,
    pub zero: L,
    /// Room for three hazards of two factors each.
    factors: Vec<L>,
}

impl<'a, L: Lane> States<'a, L> {
    #[inline(always)]
    pub fn new(request: Request<'a>, zero: L) -> Self {
        let (system, form) = (request.model.system, request.terms.form);
        let members = form.lone.map_or(0..system.m(), |j| j..j + 1);
        let sizes =
            system.components[members.clone()].iter().map(|c| request.order.size(c.slots.len()));
        let (total, largest) =
            sizes.fold((0, 0), |(total, largest), size| (total + size, size.max(largest)));
        let graph = system.graph(form.question, form.lone.is_some());
        let (values, factors) = (vec![zero; 3 * total], vec![zero; 6 * largest]);
        States { request, graph, members, values, zero, factors }
    }

    /// Computes the states of the block that starts at term `first`.
    ///
    /// Densities are per unit of log time, so that their products do not depend on the unit. The
    /// result is what must be added to the log-likelihood to undo that.
    #[inline(always)]
    pub fn fill(&mut self, first: usize) -> L {
        let (request, zero) = (&self.request, self.zero);
        let (form, order) = (request.terms.form, request.order);
        let t = field(zero, request, 0, first);
        let log_t = zero.load(&request.terms.log_t[first..], request.terms.log_t[first]);
        let mut offset = if form.question == Question::Exact { -log_t } else { zero };
        let mut rest = &mut self.values[..];
        for (j, layer) in self.members.clone().zip(&self.graph.layers) {
            let p = request.model.system.components[j].slots.len();
            let size = order.size(p);
            let states;
            (states, rest) = rest.split_at_mut(3 * size);
            let factors = &mut self.factors[..6 * size];
            if form.evidence == Evidence::Windows || form.question == Question::Between {
                let block = Block { request, j, p, first, zero };
                offset += zero.apart(
                    #[inline(always)]
                    || block.in_windows(t, factors, states),
                );
            } else {
                hazard(request, j, first, t, log_t, factors);
                let wanted = [!layer.edges(BEFORE).is_empty(), !layer.edges(DURING).is_empty()];
                at_instant(factors, p, order, wanted, states);
            }
            if form.evidence != Evidence::None {
                let mut code = field(zero, request, form.states(j), first);
                for state in [AFTER, DURING, BEFORE] {
                    let bit = zero.splat(f64::from(1 << state));
                    states[state * size] = code.if_less(bit, zero, states[state * size]);
                    code = code.if_less(bit, code, code - bit);
                }
            }
        }
        offset
    }
}

/// The three states at one time, from the hazard there. `wanted` says whether `BEFORE` and
/// `DURING` need their derivatives.
#[inline(always)]
pub(super) fn at_instant<L: Lane>(
    factors: &[L],
    p: usize,
    order: Order,
    wanted: [bool; 2],
    states: &mut [L],
) {
    let size = order.size(p);
    let (cumulative, rate) = factors.split_at(size);
    let (before, rest) = states.split_at_mut(size);
    let (during, after) = rest.split_at_mut(size);
    let (working, failed) = cumulative[0].decay();
    (before[0], during[0], after[0]) = (failed, rate[0] * working, working);
    if order == Order::Value {
        return;
    }
    for i in 1..size {
        after[i] = -cumulative[0] * cumulative[i];
    }
    if wanted[BEFORE] {
        let slope = (cumulative[0] * working).ratio(failed, 1.0);
        write_logs(cumulative, p, slope, slope * (slope + cumulative[0]), before);
    }
    if wanted[DURING] {
        let one = working.splat(1.0);
        write_logs(rate, p, one, one, during);
        for i in 1..size {
            during[i] += after[i];
        }
    }
}

/// Writes the derivatives of g(x) into a state, from the factor x, where `slope` is x g'(x) and
/// `bend` is -x^2 g''(x).
#[inline(always)]
pub(super) fn write_logs<L: Lane>(factor: &[L], p: usize, slope: L, bend: L, state: &mut [L]) {
    let mut at = 1 + p;
    for i in 1..=p {
        state[i] = slope * factor[i];
        if state.len() > at {
            let bent = -bend * factor[i];
            for other in 1..=i {
                state[at] = bent.mul_add(factor[other], slope * factor[at]);
                at += 1;
            }
        }
    }
}
