// The ground state of H2 in the STO-3G basis at 0.735 angstrom, on four spin orbitals.
// The Hartree-Fock and doubly excited determinants differ in energy by 1.59175 hartree, and are
// coupled by 0.18093 hartree.
OPENQASM 3.0;
include "stdgates.inc";

qubit[4] orbital;

ry(-arctan(2 * 0.18093 / 1.59175)) orbital[2];
cx orbital[2], orbital[3];
cx orbital[2], orbital[0:1];
x orbital[0:1];
