//! The order in which the components of simulated systems fail.

use crate::Error;
use crate::control::Control;

/// For each system, the component whose failure is the `k`-th; ties go in component order.
///
/// `lifetimes` has a row for each system and `m` columns, stored by column.
pub fn critical_components(
    lifetimes: &[f64],
    m: usize,
    k: usize,
    control: &Control,
) -> Result<Vec<usize>, Error> {
    let n = lifetimes.len() / m;
    let mut row = Vec::with_capacity(m);
    (0..n)
        .map(|i| {
            if i % 256 == 0 {
                control.check()?;
            }
            row.clear();
            row.extend((0..m).map(|j| (lifetimes[i + j * n], j)));
            let by_time =
                |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            Ok(row.select_nth_unstable_by(k - 1, by_time).1.1)
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_each_rank_and_breaks_ties_by_component() {
        // Two systems: (3, 1, 2) and (5, 5, 4).
        let lifetimes = [3.0, 5.0, 1.0, 5.0, 2.0, 4.0];
        let critical = |k| critical_components(&lifetimes, 3, k, &Control::default()).unwrap();
        assert_eq!(critical(1), [1, 2]);
        assert_eq!(critical(2), [2, 0]);
        assert_eq!(critical(3), [0, 1]);
    }
}
