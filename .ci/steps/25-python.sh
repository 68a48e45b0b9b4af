# The Python in the project drives benchmarks and checks against other tools.
need_python
ruff check .
ruff format --check .
mypy
