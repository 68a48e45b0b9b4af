// The driver: devices, primary contexts, streams and memory.
#include <cuda.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "double.h"

#define INJECT_FAILURE INJECT(CUDA_ERROR_LAUNCH_FAILED, CUDA_ERROR_LAUNCH_FAILED)

static bool initialised;

static void require_init(void) { REQUIRE(initialised, "cuInit has not succeeded"); }

static void require_device(CUdevice device) {
	require_init();
	REQUIRE(device >= 0 && device < var.devices && device < MAX_DEVICES, "there is no device %d", device);
}

CUresult cuInit(unsigned flags) {
	ENTER;
	REQUIRE(flags == 0, "the flags are not 0");
	if (var.init_error) return var.init_error;
	if (var.devices == 0) return CUDA_ERROR_NO_DEVICE;
	initialised = true;
	return CUDA_SUCCESS;
}

CUresult cuGetErrorString(CUresult error, const char **text) {
	*text = error == CUDA_ERROR_SYSTEM_DRIVER_MISMATCH ? "the driver's parts do not match" : NULL;
	return *text ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuDriverGetVersion(int *version) {
	*version = var.driver_version;
	return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int *count) {
	ENTER;
	require_init();
	INJECT_FAILURE;
	*count = var.devices;
	return CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
	ENTER;
	require_device(ordinal);
	INJECT_FAILURE;
	*device = ordinal;
	return CUDA_SUCCESS;
}

CUresult cuDeviceGetName(char *name, int length, CUdevice device) {
	ENTER;
	require_device(device);
	INJECT_FAILURE;
	snprintf(name, length, "test double, not a GPU");
	return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *context, CUdevice device) {
	ENTER;
	require_device(device);
	INJECT(CUDA_ERROR_UNKNOWN, CUDA_ERROR_OUT_OF_MEMORY);
	retained[device]++;
	var.contexts++;
	*context = (CUcontext)&retained[device];
	return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
	ENTER;
	require_device(device);
	REQUIRE(retained[device] > 0, "the context is not retained");
	if (--retained[device] == 0) check_no_leaks(device);
	if (--var.contexts == 0 && var.report) report_variables();
	return CUDA_SUCCESS;
}

CUresult cuCtxSetCurrent(CUcontext context) {
	ENTER;
	require_init();
	INJECT_FAILURE;
	bound_device = -1;
	for (int device = 0; device < MAX_DEVICES; device++)
		if (context == (CUcontext)&retained[device] && retained[device] > 0) bound_device = device;
	REQUIRE(!context || bound_device >= 0, "this is not a live context");
	return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream *stream, unsigned flags) {
	ENTER;
	REQUIRE(flags == CU_STREAM_DEFAULT, "a non-blocking stream would race with the synchronous copies");
	INJECT(CUDA_ERROR_UNKNOWN, CUDA_ERROR_OUT_OF_MEMORY);
	*stream = (CUstream)create(STREAM, 0);
	return CUDA_SUCCESS;
}

CUresult cuStreamDestroy(CUstream stream) {
	ENTER;
	destroy(find(stream, STREAM));
	return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
	ENTER;
	find(stream, STREAM);
	INJECT_FAILURE;
	return CUDA_SUCCESS;
}

static long free_memory(void) {
	long bytes = var.memory;
	int device = current_device();
	for (struct object *object = objects; object; object = object->next)
		if (object->kind == MEMORY && object->device == device) bytes -= object->size;
	return bytes > 0 ? bytes : 0;
}

CUresult cuMemGetInfo(size_t *available, size_t *total) {
	ENTER;
	INJECT_FAILURE;
	*available = free_memory();
	*total = var.memory;
	return CUDA_SUCCESS;
}

// No address is given out twice, so a stale one is always caught, and a gap
// follows each allocation.
static char *fresh_addresses(size_t size) {
	static const size_t range = 1UL << 36;
	static char *next, *end;
	size = (size + 511) / 256 * 256;
	if (size > (size_t)(end - next)) {
		next = mmap(NULL, range, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
		REQUIRE(next != MAP_FAILED, "the double has run out of addresses");
		end = next + range;
	}
	next += size;
	return next - size;
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t size) {
	ENTER;
	REQUIRE(size > 0, "the size is 0");
	INJECT(CUDA_ERROR_LAUNCH_FAILED, CUDA_ERROR_OUT_OF_MEMORY);
	if ((long)size > free_memory() - var.hidden_memory) return CUDA_ERROR_OUT_OF_MEMORY;
	struct object *memory = create(MEMORY, size);
	memset(memory->data, 0xff, size);
	memory->address = fresh_addresses(size);
	*address = (CUdeviceptr)memory->address;
	var.allocations++;
	return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
	ENTER;
	destroy(find((void *)address, MEMORY));
	return CUDA_SUCCESS;
}

CUresult cuMemcpyHtoD(CUdeviceptr dst, const void *src, size_t size) {
	ENTER;
	void *to = on_device((void *)dst, size, 1, "the destination");
	require_host(src, "the source");
	INJECT_FAILURE;
	memcpy(to, src, size);
	var.uploaded += size;
	return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoH(void *dst, CUdeviceptr src, size_t size) {
	ENTER;
	void *from = on_device((void *)src, size, 1, "the source");
	require_host(dst, "the destination");
	INJECT_FAILURE;
	memcpy(dst, from, size);
	var.downloaded += size;
	return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoDAsync(CUdeviceptr dst, CUdeviceptr src, size_t size, CUstream stream) {
	ENTER;
	find(stream, STREAM);
	void *to = on_device((void *)dst, size, 1, "the destination");
	void *from = on_device((void *)src, size, 1, "the source");
	require_apart(to, size, from, size, "the source and the destination");
	INJECT_FAILURE;
	memcpy(to, from, size);
	return CUDA_SUCCESS;
}

CUresult cuMemsetD8Async(CUdeviceptr dst, unsigned char value, size_t size, CUstream stream) {
	ENTER;
	find(stream, STREAM);
	void *to = on_device((void *)dst, size, 1, "the destination");
	INJECT_FAILURE;
	memset(to, value, size);
	return CUDA_SUCCESS;
}
