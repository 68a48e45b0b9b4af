# nauty, NetworkX, igraph, SciPy and Graphviz read what we write, and we read what they write.
need_packages nauty graphviz
bench/run formats --quick
