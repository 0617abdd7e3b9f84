"""The skeletons of the emitted programs, installed as ``wlsae_compile.templates``."""
