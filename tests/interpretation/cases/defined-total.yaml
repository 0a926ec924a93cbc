equations:
  U: g*U - a*U*V - phi*U
  L: r*L + a*U*V - phi*L - d*L
  V: b*d*L - m*V
definitions:
  K: U + L
  phi: (g*U + (r - d)*L)/K
parameters: {g: 1, r: 0.9, d: 0.01, a: 0.001, b: 50, m: 0.5}
initial: {U: 990, L: 10}
