# The CUDA backend, as far as it can be checked without a GPU: linted on NVIDIA's
# headers, linked against NVIDIA's libraries, and run on the test double.
need_golangci_lint
scripts/cuda.sh golangci-lint run --allow-parallel-runners --build-tags cuda ./backend/cuda/... ./internal/cli/...
scripts/cuda.sh --double go test -tags cuda -count=1 -timeout 10m ./backend/cuda/...

imports=$(go list -deps -test ./...)
if grep -E '^gorgonia.org/|/backend/cuda/' <<<"$imports"; then
	echo "the default build imports the CUDA packages above" >&2
	exit 1
fi
