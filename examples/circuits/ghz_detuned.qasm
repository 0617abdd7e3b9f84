// The GHZ state after every qubit's phase has drifted. Its fidelity is cos^2(2 * drift).
OPENQASM 3.0;
include "stdgates.inc";

input float drift;

qubit[4] q;
h q[0];
for int i in [0:2] {
  cx q[i], q[i + 1];
}
rz(drift) q;
