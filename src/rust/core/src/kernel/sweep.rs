//! The sum over a graph's paths, and its derivatives.
//!
//! Going forward gives the likelihood. Going back gives each state's posterior probability. The
//! log of a path's weight is a sum over components, so the gradient is the posterior mean of the
//! states' scores, and the Hessian is the mean of their second derivatives plus the covariance of
//! the scores. Scores are centred before they are multiplied, so nothing cancels in the tails.

use super::states::States;
use super::{Order, Sums, triangle};
use crate::lane::Lane;
use crate::structure::{AFTER, BEFORE, DURING, Graph, Layer, Question};

/// Sums over paths for one block, and running totals over all blocks.
pub(super) struct Sweep<L> {
    /// For every node, the sum over the paths that reach it.
    reaching: Vec<L>,
    /// The sums over the paths that leave the nodes of one layer and of the next. Each holds the
    /// plain sums, then, for each parameter, the sums weighted by the paths' centred scores.
    leaving: [Vec<L>; 2],
    /// The parameters that the components behind the backward sweep depend on.
    started: Vec<usize>,
    /// One component's centred scores, three for each of its parameters.
    centred: Vec<[L; 3]>,
    /// The block's gradient.
    scores: Vec<L>,
    gradient: Vec<L>,
    hessian: Vec<L>,
    caused: Vec<L>,
    /// Weights and node sums for `complement`, which few samples need.
    spare: (Vec<[L; 3]>, Vec<L>),
}

impl<L: Lane> Sweep<L> {
    #[inline(always)]
    pub fn new(states: &States<L>) -> Self {
        let (system, order, zero) =
            (states.request.model.system, states.request.order, states.zero);
        let (first, second) =
            (usize::from(order >= Order::Gradient), usize::from(order == Order::Hessian));
        let p = system.free();
        let layer = vec![zero; states.graph.widest * (first + second * p)];
        let most = system.components.iter().map(|c| c.slots.len()).max().unwrap_or(0);
        Sweep {
            reaching: vec![zero.splat(1.0); states.graph.nodes],
            leaving: [layer.clone(), layer],
            started: Vec::with_capacity(second * p),
            centred: vec![[zero; 3]; second * most],
            scores: vec![zero; first * p],
            gradient: vec![zero; first * p],
            hessian: vec![zero; second * triangle(p)],
            caused: vec![zero; first * system.m()],
            spare: Default::default(),
        }
    }

    /// The likelihood of each term in the block.
    #[inline(always)]
    pub fn forward(&mut self, states: &States<L>) -> L {
        sum_paths(states.graph, &states.weights, &mut self.reaching)
    }

    /// One minus the likelihood of each term, as a sum of positive terms: the chance that the
    /// system failed before the term's span, and that it failed after it. There must be no evidence.
    #[inline(always)]
    pub fn complement(&mut self, states: &States<L>) -> L {
        let (system, form, zero) =
            (states.request.model.system, states.request.terms.form, states.zero);
        let (mut total, (weights, reaching)) = (zero, &mut self.spare);
        for side in [Question::Failed, Question::Survives] {
            if side == form.question {
                continue;
            }
            weights.clone_from(&states.weights);
            if form.question == Question::Between {
                for weights in weights.iter_mut() {
                    let during = weights[DURING];
                    weights[if side == Question::Failed { AFTER } else { BEFORE }] += during;
                }
            }
            let graph = system.graph(side, form.lone.is_some());
            reaching.resize(graph.nodes, zero.splat(1.0));
            total += sum_paths(graph, weights, reaching);
        }
        total
    }

    /// Adds the block's derivatives, given the inverse of each likelihood and each term's weight.
    #[inline(always)]
    pub fn backward(&mut self, states: &States<L>, inverse: L, weight: L) {
        let (system, order, zero) =
            (states.request.model.system, states.request.order, states.zero);
        self.scores.fill(zero);
        self.started.clear();
        self.leaving[1][0] = inverse;
        let (mut node, mut at) = (self.reaching.len() - 1, states.values.len());
        for (index, layer) in states.graph.layers.iter().enumerate().rev() {
            let j = states.members.start + index;
            let slots = &system.components[j].slots;
            let size = order.size(slots.len());
            (node, at) = (node - layer.width, at - 3 * size);
            let own = &states.values[at..at + 3 * size];
            let weights = states.weights[index];
            let [here, next] = &mut self.leaving;
            let mut posterior = step_back(layer, &weights, &self.reaching[node..], next, here);
            for state in 0..3 {
                posterior[state] = posterior[state] * weights[state];
            }
            if L::WIDE {
                // They sum to 1, unless the exponents are too large to add exactly.
                let total = posterior[0] + posterior[1] + posterior[2];
                posterior = posterior.map(|chance| chance / total);
            }
            self.caused[j] = weight.mul_add(posterior[DURING], self.caused[j]);
            for (i, &slot) in slots.iter().enumerate() {
                let scores = [own[1 + i], own[size + 1 + i], own[2 * size + 1 + i]];
                let mean = dot(&posterior, &scores);
                if let Some(score) = self.scores.get_mut(slot) {
                    *score += mean;
                }
                if order == Order::Hessian {
                    self.centred[i] = [scores[0] - mean, scores[1] - mean, scores[2] - mean];
                }
            }
            if order == Order::Hessian {
                self.add_own_block(slots, own, &times(&posterior, &[weight; 3]));
                self.add_covariances(layer, node, slots, &weights, weight, states.graph.widest);
            }
            self.leaving.swap(0, 1);
        }
        for (total, score) in self.gradient.iter_mut().zip(&self.scores) {
            *total = weight.mul_add(*score, *total);
        }
    }

    /// Adds the second derivatives within one component, given its weighted posterior.
    #[inline(always)]
    fn add_own_block(&mut self, slots: &[usize], own: &[L], posterior: &[L; 3]) {
        let (size, free) = (own.len() / 3, self.scores.len());
        for (i, &row) in slots.iter().enumerate() {
            let leaning = times(posterior, &self.centred[i]);
            for (other, &column) in slots[..i + 1].iter().enumerate() {
                if row < free && column < free {
                    let at = 1 + slots.len() + triangle(i) + other;
                    let mean = dot(posterior, &[own[at], own[size + at], own[2 * size + at]]);
                    let term = mean + dot(&leaning, &self.centred[other]);
                    self.add_second(row, column, term, other != i);
                }
            }
        }
    }

    /// Adds the covariances of one component's scores with those of the components behind it,
    /// and carries all those scores back over its layer, whose first node is `node`.
    #[inline(always)]
    fn add_covariances(
        &mut self,
        layer: &Layer,
        node: usize,
        slots: &[usize],
        weights: &[L; 3],
        weight: L,
        widest: usize,
    ) {
        let free = self.scores.len();
        for centred in &mut self.centred[..slots.len()] {
            *centred = times(centred, weights);
        }
        for index in 0..self.started.len() {
            let (column, at) = (self.started[index], (1 + self.started[index]) * widest);
            let [here, next] = &mut self.leaving;
            let through =
                step_back(layer, weights, &self.reaching[node..], &next[at..], &mut here[at..]);
            let through = times(&through, &[weight; 3]);
            for (i, &row) in slots.iter().enumerate() {
                if row < free {
                    self.add_second(row, column, dot(&through, &self.centred[i]), true);
                }
            }
        }
        if node == 0 {
            return;
        }
        let [here, next] = &mut self.leaving;
        for (&slot, centred) in slots.iter().zip(&self.centred) {
            if slot >= free {
                continue;
            }
            let sums = &mut here[(1 + slot) * widest..];
            let fresh = !self.started.contains(&slot);
            if fresh {
                self.started.push(slot);
            }
            for (state, &score) in centred.iter().enumerate() {
                for edge in layer.edges(state) {
                    let (onward, from) = (next[edge.to as usize], &mut sums[edge.from as usize]);
                    *from = if fresh && edge.first_out {
                        score * onward
                    } else {
                        score.mul_add(onward, *from)
                    };
                }
            }
        }
    }

    /// Adds a term to the Hessian. A `mirrored` term also stands on the other side of the
    /// diagonal, so on the diagonal it counts twice.
    #[inline(always)]
    fn add_second(&mut self, row: usize, column: usize, term: L, mirrored: bool) {
        let entry = &mut self.hessian[triangle(row.max(column)) + row.min(column)];
        *entry += if mirrored && row == column { term + term } else { term };
    }

    /// Writes the gradients of the block's `count` terms, the first of which is term `first`.
    #[inline(always)]
    pub fn write_scores(&self, gradients: &mut [f64], first: usize, count: usize) {
        for (slot, score) in self.scores.iter().enumerate() {
            for (i, &value) in score.to_array()[..count].iter().enumerate() {
                gradients[(first + i) * self.scores.len() + slot] = value;
            }
        }
    }

    /// Writes the totals over all blocks.
    #[inline(always)]
    pub fn write_sums(&self, sums: &mut Sums) {
        let pairs = [
            (&mut sums.gradient, &self.gradient),
            (&mut sums.hessian, &self.hessian),
            (&mut sums.caused, &self.caused),
        ];
        for (sums, lanes) in pairs {
            for (sum, lane) in sums.iter_mut().zip(lanes) {
                *sum = lane.sum();
            }
        }
    }
}

/// The sum over a graph's paths. `reaching` starts with 1, and gets the sum for every node.
#[inline(always)]
fn sum_paths<L: Lane>(graph: &Graph, weights: &[[L; 3]], mut reaching: &mut [L]) -> L {
    for (index, layer) in graph.layers.iter().enumerate() {
        let here;
        (here, reaching) = reaching.split_at_mut(layer.width);
        for edge in layer.all_edges() {
            let (from, to) = (here[edge.from as usize], &mut reaching[edge.to as usize]);
            let weight = weights[index][edge.state as usize];
            *to = if edge.first_in { from * weight } else { from.mul_add(weight, *to) };
        }
    }
    reaching[0]
}

/// Carries the sums that leave the `next` layer back to this one, into `here`. Returns, for each
/// state, the sum over whole paths through it, without that state's own weight.
#[inline(always)]
fn step_back<L: Lane>(
    layer: &Layer,
    weights: &[L; 3],
    reaching: &[L],
    next: &[L],
    here: &mut [L],
) -> [L; 3] {
    let mut through = [weights[0].splat(0.0); 3];
    for state in 0..3 {
        for edge in layer.edges(state) {
            let (onward, from) = (next[edge.to as usize], &mut here[edge.from as usize]);
            through[state] = reaching[edge.from as usize].mul_add(onward, through[state]);
            *from = if edge.first_out {
                weights[state] * onward
            } else {
                weights[state].mul_add(onward, *from)
            };
        }
    }
    through
}

#[inline(always)]
fn dot<L: Lane>(a: &[L; 3], b: &[L; 3]) -> L {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
fn times<L: Lane>(a: &[L; 3], b: &[L; 3]) -> [L; 3] {
    [a[0] * b[0], a[1] * b[1], a[2] * b[2]]
}
