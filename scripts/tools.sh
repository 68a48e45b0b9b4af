# Installers that CI and the benchmarks share. Source this file with bash.
# Everything lands in a cache outside the checkout.

QWBENCH_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
QWBENCH_CACHE=${QWBENCH_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/qwbench}

# need_packages NAME...: install the Debian packages that are missing.
need_packages() {
	local name missing=() sudo=()
	for name; do
		[[ $(dpkg-query -W -f '${Status}' "$name" 2>/dev/null) == *' installed' ]] || missing+=("$name")
	done
	((${#missing[@]})) || return 0
	if ! command -v apt-get >/dev/null; then
		echo "there is no apt-get here; assuming that these are installed: ${missing[*]}" >&2
		return 0
	fi
	((EUID == 0)) || sudo=(sudo)
	"${sudo[@]}" apt-get update -qq >&2
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
		-o DPkg::Lock::Timeout=300 "${missing[@]}" >&2
}

# need_golangci_lint: put the pinned linter on PATH.
need_golangci_lint() {
	local version=v2.15.0
	local dir=$QWBENCH_CACHE/golangci-lint-$version
	[[ -x $dir/golangci-lint ]] ||
		GOBIN=$dir go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$version"
	PATH=$dir:$PATH
}

# need_python: put on PATH a Python environment that has bench/requirements.txt.
need_python() {
	local dir=$QWBENCH_CACHE/python wanted=$QWBENCH_ROOT/bench/requirements.txt
	if ! cmp -s "$wanted" "$dir/requirements.txt"; then
		[[ -x $dir/bin/pip ]] || python3 -m venv "$dir"
		"$dir/bin/pip" install --quiet --disable-pip-version-check --upgrade -r "$wanted" >&2
		cp "$wanted" "$dir/requirements.txt"
	fi
	PATH=$dir/bin:$PATH
}
