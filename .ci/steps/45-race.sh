# The race detector. It cannot see into assembly, but the kernels' tests also run
# their twins in Go.
race() { go test -race -short -vet=off "$@"; }

# Packages whose job is to share work among threads run all their short tests.
race ./internal/{await,coined,dense,eigen,parallel,sparse,wavefront} ./qwalk ./sweep

# In these, the tests about threads are enough, and the rest would take minutes.
race -run 'Thread|Worker|Concurren|Cancel|Context|Stops|SeedFixes|Conformance/portable/concurrency' \
	./backend/cpu ./certificate ./classical/subgraph ./internal/field ./iso ./walkmatch
race -run 'Sweep|Shard|Damaged' ./internal/cli
