# The disease-free S = K*(1 - mu/r) is negative for r < mu
equations:
  S: r*S*(1 - (S + I)/K) - beta*S*I - mu*S
  I: beta*S*I - (mu + d)*I
parameters: {r: 1, K: 100, beta: 0.02, mu: 0.1, d: 0.5}
claims:
  - {id: positive, holds: disease_free.S > 0}
