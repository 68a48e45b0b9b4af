# The committed assembly must be what its generators write today.
need_golangci_lint
checksums() { find . -name '*_amd64.s' -o -name '*_amd64.go' | sort | xargs cksum; }
before=$(checksums)
(cd internal/asmgen && go vet ./... && golangci-lint run --allow-parallel-runners ./... && go generate ./...)
diff <(echo "$before") <(checksums) || { echo "generated code was stale: commit the regenerated files" >&2; exit 1; }
