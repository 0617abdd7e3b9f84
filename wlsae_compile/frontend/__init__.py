"""From OpenQASM or a Qiskit circuit to a preparation and a projector."""
