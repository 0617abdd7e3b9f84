// It rains on 60% of cloudy days and 5% of the others, and 40% of days are cloudy:
// P(rain = 1) = 0.27. Two qubits are few enough for today's devices.
OPENQASM 3.0;
include "stdgates.inc";

qubit cloudy;
qubit rain;

ry(2 * arcsin(sqrt(0.4))) cloudy;
ctrl @ ry(2 * arcsin(sqrt(0.6))) cloudy, rain;
negctrl @ ry(2 * arcsin(sqrt(0.05))) cloudy, rain;
