//! The engine of kofn: maximum likelihood for k-out-of-n systems. It knows nothing of R.

pub mod expansion;
pub mod failure_order;
pub mod late_entry;
pub mod moments;
