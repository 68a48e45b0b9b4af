#!/usr/bin/env bash
# Runs a command with cgo set up for CUDA 12, which it first installs from
# NVIDIA's wheels into the cache if it is not there:
#
#   scripts/cuda.sh go build -tags cuda ./cmd/qwbench
#
# With --double first, the command's programs load the test double in place of
# the driver and NVIDIA's libraries:
#
#   scripts/cuda.sh --double go test -tags cuda ./backend/cuda/...
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/tools.sh"

wheels=$QWBENCH_ROOT/scripts/cuda-requirements.txt
cuda=$QWBENCH_CACHE/cuda-12-$(cksum <"$wheels" | cut -d' ' -f1)
cc=${CC:-cc}

scratch=$(mkdir -p "$QWBENCH_CACHE" && mktemp -d "$QWBENCH_CACHE/cuda-scratch.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

install_wheels() {
	local dir=$scratch/cuda part library
	echo "installing CUDA 12 into $cuda (1.7 GB)" >&2
	python3 -m venv "$scratch/python"
	"$scratch/python/bin/pip" install --quiet --disable-pip-version-check --no-deps --no-compile \
		--only-binary :all: --target "$scratch/wheels" -r "$wheels" >&2
	mkdir -p "$dir/include" "$dir/lib"
	for part in "$scratch"/wheels/nvidia/*/include; do
		cp -R "$part/." "$dir/include"
	done
	for library in "$scratch"/wheels/nvidia/*/lib/lib{cublas,cublasLt,cusolver,cusparse,nvJitLink}.so.*; do
		mv "$library" "$dir/lib"
		library=${library##*/}
		ln -s "$library" "$dir/lib/${library%.*}"
	done
	build_driver_stub "$dir"
	mv -T "$dir" "$cuda" || [[ -d $cuda ]] # another run may have got there first
}

# The wheels have no libcuda to link against, for it comes with the driver. This
# one is an auxiliary filter: the loader prefers the driver's functions where
# there is a driver. Elsewhere the program still starts, and can say what is wrong.
build_driver_stub() {
	"$cc" -E -P "$1/include/cuda.h" | tr '\n' ' ' | grep -oP 'CUresult\s+\Kcu\w+(?=\s*\()' | sort -u |
		sed 's/.*/int &(void) { return 34; } \/* CUDA_ERROR_STUB_LIBRARY *\//' >"$scratch/stub.c"
	"$cc" -shared -fPIC -o "$1/lib/libcuda-stub.so" "$scratch/stub.c" \
		-Wl,-soname,libcuda-stub.so -Wl,--auxiliary=libcuda.so.1
	ln -s libcuda-stub.so "$1/lib/libcuda.so"
}

# One library answers to all four names. Its folder is named for its source, so
# that go test never reuses a result from another version of it.
use_double() {
	local source=$QWBENCH_ROOT/backend/cuda/testdata/double dir=$scratch/double name
	local double=$cuda/double-$(cat "$source"/* | cksum | cut -d' ' -f1)
	local flags=(-O2 -g -Wall -Wextra -Werror -isystem "$cuda/include")
	need_packages liblapacke-dev libblas-dev
	if [[ ! -d $double ]]; then
		mkdir "$dir"
		"$cc" "${flags[@]}" -shared -fPIC -pthread -o "$dir/libcuda.so.1" \
			"$source"/{double,driver,cublas,cusolver,cusparse}.c \
			-Wl,--version-script="$source/versions.map" -llapacke -lblas -lm
		for name in libcublas.so.12 libcusolver.so.11 libcusparse.so.12; do
			ln -s libcuda.so.1 "$dir/$name"
		done
		"$cc" "${flags[@]}" -pthread -o "$dir/misuse" "$source/misuse.c" -L"$dir" -l:libcuda.so.1
		mv -T "$dir" "$double" || [[ -d $double ]]
	fi
	export CUDA_DOUBLE_DIR=$double LD_LIBRARY_PATH=$double${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

[[ -d $cuda ]] || install_wheels
if [[ ${1-} == --double ]]; then
	use_double
	shift
fi
rm -rf "$scratch"

export CGO_ENABLED=1
export CGO_CFLAGS="${CGO_CFLAGS:--O2 -g} -I$cuda/include -Wno-deprecated-declarations"
export CGO_LDFLAGS="${CGO_LDFLAGS-} -L$cuda/lib -Wl,--enable-new-dtags,-rpath,$cuda/lib"
exec "$@"
