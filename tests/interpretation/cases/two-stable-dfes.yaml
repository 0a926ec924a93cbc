equations:
  S: mu*(1 - x) - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
  x: k*x*(1 - x)*(I - w + delta*(2*x - 1))
parameters: {mu: 0.02, beta: 1, gamma: 0.1, k: 1, w: 0.01, delta: 0.05}
claims:
  - {id: r0, of: R0, stated: beta/(gamma + mu)}
