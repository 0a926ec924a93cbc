equations:
  S: -a*b*S*Y/N + gamma*I
  I: a*b*S*Y/N - gamma*I
  X: mu*(X + Y) - a*c*X*I/N - mu*X
  Y: a*c*X*I/N - mu*Y
initial: {S: 999, I: 1, X: 10000}
parameters: {N: 1000, a: 0.2, b: 0.2, c: 0.3, gamma: 0.05, mu: 0.1}
claims:
  - {id: r0, of: R0, stated: 2.19}
  - {id: gas, scenario: base, holds: globally_stable(disease_free)}
  - {id: sim, of: "solution(I, 2000)", stated: 703.7}
