"""Hardware models and the resource estimator."""
