equations:
  S: Lambda - beta*S*I/N - mu*S
  I: beta*S*I/N - (gamma + d + mu)*I
  R: gamma*I - mu*R
parameters: {Lambda: 10, mu: 0.01, beta: 0.5, gamma: 0.1, d: 0.05}
claims:
  - {id: r0, of: R0, stated: beta/(gamma + d + mu)}
