// A European call on a three-step binomial tree, with no interest.
// P(payoff = 1) is the price as a share of the greatest payoff, 33.1.
OPENQASM 3.0;
include "stdgates.inc";

const float spot = 100.0;
const float strike = 100.0;
const float up = 1.1;
const float chance_up = (1 - 1 / up) / (up - 1 / up);
const float best = spot * up**3 - strike;

def turn(float probability) -> float {
  return 2 * arcsin(sqrt(probability));
}

qubit[3] rises;
qubit payoff;

ry(turn(chance_up)) rises;

// Three rises pay the most, two pay spot * up - strike, and fewer pay nothing.
ctrl(3) @ x rises[0], rises[1], rises[2], payoff;
for int fall in [0:2] {
  negctrl @ ctrl(2) @ ry(turn((spot * up - strike) / best))
    rises[fall], rises[(fall + 1) % 3], rises[(fall + 2) % 3], payoff;
}
