// Both electrons of H2 in the bonding orbital.
OPENQASM 3.0;
include "stdgates.inc";

qubit[4] orbital;
x orbital[0:1];
