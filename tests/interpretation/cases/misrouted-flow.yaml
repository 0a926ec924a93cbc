equations:
  U: -f*U
  Z: f*Z - g*Z
  W: g*Z
definitions:
  f: c*Z/M
