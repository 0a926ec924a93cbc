equations:
  S: Lambda - beta*S*I/N - mu*S
  I: (beta*S - gamma*N)*I/N - mu*I
  R: gamma*I - mu*R
definitions:
  N: S + I + R
parameters: {Lambda: 10, beta: 0.5, gamma: 0.1, mu: 0.01}
claims:
  - {id: number, of: R0, stated: 4.545}
