# The default build compiles and links for the other systems. Nothing runs it,
# so optimisation and debug information are left out to save time.
for target in darwin/arm64 windows/amd64; do
	echo "-- $target"
	GOOS=${target%/*} GOARCH=${target#*/} CGO_ENABLED=0 go build -gcflags='all=-N -l -dwarf=false' -o /dev/null ./cmd/qwbench
done
