# I* = mu*(R0 - 1)/beta is negative for R0 < 1
equations:
  S: Lambda - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
claims:
  - {id: positive, if: R0 < 1, holds: endemic.I > 0}
