// Five pumps fail independently, and more often in a flood. All five fail with probability
// 0.999 * 0.095^5 + 0.001 * 0.3^5.
OPENQASM 3.0;
include "stdgates.inc";

const float calm = 2 * arcsin(sqrt(0.095));
const float flooded = 2 * arcsin(sqrt(0.3));

qubit flood;
qubit[5] failed;

ry(2 * arcsin(sqrt(0.001))) flood;
ry(calm) failed;
cry(flooded - calm) flood, failed;
