equations:
  U: m*M - c*U*Z/M - m*U
  Z: c*U*Z/M - (g + m)*Z
  W: g*Z - m*W
parameters: {M: 50000, Rb: 4, g: 1.47, m: 0.03, c: Rb*(g + m)}
