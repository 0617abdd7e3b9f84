"""The program skeletons that the emitters render; installed as ``wlsae_compile.templates``."""
