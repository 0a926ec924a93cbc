equations:
  S: r*S*(1 - (S + I)/K) - beta*S*I - a_1*S*P
  I: beta*S*I - a_2*I*P - d*I
  P: e*a_1*S*P + e*a_2*I*P - m*P
parameters: {r: 1, K: 100, beta: 0.01, a_1: 0.01, a_2: 0.05, d: 0.5, e: 0.4, m: 0.5}
scenarios: {predators: {m: 0.2}}
claims:
  - {id: r0, of: R0, scenario: predators, stated: 0.1667}
