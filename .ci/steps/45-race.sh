# The race detector, on every package that starts threads. It cannot see into
# assembly, but the kernels' tests also run their twins in Go.
packages=$(git grep -lE 'go func|\.Go\(|parallel\.(For|NewTeam)\(' -- '*.go' ':!bench' ':!backend/cuda' | sed 's|^|./|; s|/[^/]*$||' | sort -u)
go test -race -short -vet=off $packages
