# The arm64 build under emulation. It has no assembly, and its compiler fuses
# multiplications with additions, so the numerical packages round differently.
need_packages qemu-user
packages=$(go list -f '{{if and .SFiles .TestGoFiles}}{{.ImportPath}}{{end}}' ./...)
GOARCH=arm64 CGO_ENABLED=0 go test -exec qemu-aarch64 -short -vet=off \
	$packages ./backend/cpu ./internal/{chebyshev,dense} ./qwalk
