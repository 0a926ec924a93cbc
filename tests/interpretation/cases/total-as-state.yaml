equations:
  S: Lambda - beta*S*I/N - mu*S
  I: beta*S*I/N + sigma*beta*(N - S - I)*I/N - (gamma + mu)*I
  N: Lambda - mu*N
parameters: {Lambda: 20, beta: 3, sigma: 0.25, gamma: 0.98, mu: 0.02}
claims:
  - {id: number, of: R0, stated: 3.0}
  - {id: index, of: "sensitivity(R0, beta)", stated: 1.00}
