equations:
  U: -c*U*S
  S: c*U*S - h*S*(S + Q)
  Q: h*S*(S + Q)
