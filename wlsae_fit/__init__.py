"""Plan amplitude-estimation jobs and fit their results. No quantum SDK is loaded."""

from wlsae_fit.exports import lazy_getattr

_EXPORTS = {
    "wlsae_fit.bare_counts": ["costs_from_counts"],
    "wlsae_fit.costs": ["CostRecord", "ProgramCost", "load_costs"],
    "wlsae_fit.counts": ["Counts"],
    "wlsae_fit.errors": ["InputError"],
    "wlsae_fit.hardware.models": ["hardware_toml", "load_hardware"],
    "wlsae_fit.inference.estimator": ["Estimate", "estimate"],
    "wlsae_fit.inference.loss": ["least_squares"],
    "wlsae_fit.job": ["Job", "load_job"],
    "wlsae_fit.noise": ["Noise"],
    "wlsae_fit.planning.plan": ["Plan"],
    "wlsae_fit.planning.planner": ["plan"],
    "wlsae_fit.reports.fit": ["report_estimate"],
    "wlsae_fit.reports.resources": ["report_roadmap"],
    "wlsae_fit.results.collect": ["collect_counts", "estimate_job"],
    "wlsae_fit.results.reader": ["read_results"],
    "wlsae_fit.roadmap": ["Roadmap", "make_roadmap"],
}
__all__ = [name for names in _EXPORTS.values() for name in names]
__getattr__ = lazy_getattr(__name__, _EXPORTS)
