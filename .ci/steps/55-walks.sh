# Every walk model must agree with SciPy, an explicit operator or Hiperwalk.
bench/run walks --quick
