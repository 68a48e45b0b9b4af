# nauty, NetworkX, igraph and SciPy read what we write, and we read what they write.
need_packages nauty
bench/run formats --quick
