equations:
  S: f*b*N - beta*S*I/K - mu*S
  I: beta*S*I/K - (gamma + mu)*I
  R: gamma*I - mu*R
definitions: {N: S + I + R}
parameters: {beta: 0.5, gamma: 0.1, mu: 0.01, b: 0.01, f: 1, K: 1000}
initial: {S: 999, I: 1}
claims:
  - {id: r0, of: R0, stated: 4.545}
