equations:
  T: s - d*T - k*T*V
  L: eta*k*T*V - (a + d_L)*L
  I: (1 - eta)*k*T*V + a*L - delta*I - p*I*Z
  V: n*delta*I - c*V
  Z: q*I*Z - b*Z
  C: k*T*V
parameters: {s: 10, d: 0.01, k: 0.000024, eta: 0.1, a: 0.01, d_L: 0.004, delta: 0.24, p: 0.01, n: 500, c: 2.4, q: 0.001, b: 0.1}
claims:
  - {id: chronic, of: endemic.T, stated: 205.88}
  - {id: exists, if: R0 > 1, holds: exists(endemic)}
