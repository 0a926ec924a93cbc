# R0 is 0.6 and 1.4
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
parameters: {mu: 0.1, gamma: 0.9, beta: 0.6}
claims:
  - {id: low, of: R0, stated: 1}
  - {id: high, of: R0, at: {beta: 1.4}, stated: 1}
