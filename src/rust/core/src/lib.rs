//! The engine of kofn: maximum likelihood for k-out-of-n systems. It knows nothing of R.
