"""Compile, count, emit and simulate the programs of an amplitude-estimation job."""

from wlsae_fit.exports import lazy_getattr

_EXPORTS = {
    "wlsae_compile.backends": ["hardware_from_backend"],
    "wlsae_compile.builder": ["BuiltJob", "build_job"],
    "wlsae_compile.inspection": ["Inspection", "inspect_problem"],
    "wlsae_compile.pipeline": ["CompiledProblem", "compile_problem"],
    "wlsae_compile.resources": ["estimate_resources"],
    "wlsae_compile.simulate.runner": ["run_job"],
    "wlsae_compile.targets.target": ["Target"],
    "wlsae_fit.errors": ["InputError"],
}
__all__ = [name for names in _EXPORTS.values() for name in names]
__getattr__ = lazy_getattr(__name__, _EXPORTS)
