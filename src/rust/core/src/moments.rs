//! Moments of a Weibull lifetime T that is known to lie in an interval.
//!
//! `U = (T / scale)^shape` is a standard exponential, so they are moments of U between two
//! cumulative hazards, which are incomplete gamma functions:
//! `∫ u^s e^−u du` from 0 to v is `γ(s + 1, v)`, and its derivative in s brings in `ln u`.

use statrs::consts::EULER_MASCHERONI;
use statrs::function::gamma::{gamma_ur, ln_gamma};

/// `e^−U` is below the rounding error of any sum from here on, also when weighted by `U^3`.
const NEGLIGIBLE_TAIL: f64 = 50.0;

/// `ln E[U^s | U < v]` for `s > −1`. It takes `ln v`, because v may underflow where `v^s` does not.
fn ln_power_below(s: f64, ln_v: f64) -> f64 {
    let (a, v) = (s + 1.0, ln_v.exp());
    if v == f64::INFINITY {
        ln_gamma(a)
    } else if v > a + 1.0 {
        ln_gamma(a) + (-gamma_ur(a, v)).ln_1p() - (-(-v).exp()).ln_1p()
    } else {
        // statrs gives only γ(a, v) / Γ(a), which underflows here.
        s * ln_v + (series(a, v).0 / series(1.0, v).0).ln()
    }
}

/// `E[T^power | T < t]`, given the log of the cumulative hazard at t.
pub fn power_moment(power: f64, ln_hazard: f64, shape: f64, scale: f64) -> f64 {
    if power == 0.0 {
        1.0
    } else if power / shape <= -1.0 {
        f64::INFINITY
    } else {
        (power * scale.ln() + ln_power_below(power / shape, ln_hazard)).exp()
    }
}

/// `E[ln T | T < t]`, given the cumulative hazard at t.
pub fn log_moment(hazard: f64, shape: f64, scale: f64) -> f64 {
    let mean_log = if hazard > NEGLIGIBLE_TAIL {
        -EULER_MASCHERONI
    } else {
        let (sum, derivative) = series(1.0, hazard);
        hazard.ln() + derivative / sum
    };
    scale.ln() + mean_log / shape
}

/// `γ(a, v)·e^v / v^a = Σ v^n / (a (a + 1) … (a + n))`, and its derivative in a. Nothing cancels.
fn series(a: f64, v: f64) -> (f64, f64) {
    let (mut term, mut harmonic) = (1.0 / a, 1.0 / a);
    let (mut sum, mut derivative) = (term, -term * harmonic);
    let mut n = a;
    while term > 0.25 * f64::EPSILON * sum {
        n += 1.0;
        let inverse = 1.0 / n;
        term *= v * inverse;
        harmonic += inverse;
        sum += term;
        derivative -= term * harmonic;
    }
    (sum, derivative)
}
