# Kernels' own tests drive every tier, and the test step ran all else on the best
# one. This forces each lower tier on the packages that are built on the kernels.
lower=$(go run ./cmd/qwbench backends --json | python3 -c 'import json, sys; print(*json.load(sys.stdin)["tiers"][:-1])')
for tier in $lower; do
	echo "-- $tier"
	QWBENCH_TIER=$tier go test -short -vet=off ./backend/cpu ./certificate ./iso ./isomarking ./qwalk ./walkmatch
done
