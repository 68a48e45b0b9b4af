// What the four libraries share: variables, faults, objects and address checks.
#include "double.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFINE(name, value) .name = value,
struct variables var = {VARIABLES(DEFINE)};

struct object *objects;
_Thread_local int bound_device = -1;
int retained[MAX_DEVICES];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local const char *current_call = "CUDA_DOUBLE";

static const char *const kind_names[] = {
	"device buffer", "stream", "cuBLAS handle", "cuSOLVER handle",
	"cuSOLVER parameter set", "cuSPARSE handle", "sparse descriptor", "dense descriptor",
};

_Atomic long *double_variable(const char *wanted) {
#define MATCH(name, value) \
	if (!strcmp(wanted, #name)) return &var.name;
	VARIABLES(MATCH)
	return NULL;
}

void report_variables(void) {
#define PRINT(name, value) fprintf(stderr, "double: %s=%ld\n", #name, (long)var.name);
	VARIABLES(PRINT)
}

__attribute__((constructor)) static void read_environment(void) {
	const char *text = getenv("CUDA_DOUBLE");
	char name[32];
	long value;
	for (int used; text && sscanf(text, " %31[^=]=%ld%n", name, &value, &used) == 2; text += used) {
		REQUIRE(double_variable(name), "there is no variable %s", name);
		*double_variable(name) = value;
	}
}

int enter(const char *call) {
	current_call = call;
	return pthread_mutex_lock(&lock);
}

void leave(int *entered) {
	(void)entered;
	pthread_mutex_unlock(&lock);
}

void misuse(const char *format, ...) {
	va_list arguments;
	va_start(arguments, format);
	fprintf(stderr, "double: misuse of %s: ", current_call);
	vfprintf(stderr, format, arguments);
	fputc('\n', stderr);
	_exit(MISUSE_STATUS);
}

bool fault_is_due(void) { return var.lost || (var.fail_in > 0 && --var.fail_in == 0); }

int current_device(void) {
	REQUIRE(bound_device >= 0 && retained[bound_device] > 0, "no context is current on this thread");
	return bound_device;
}

struct object *create(enum kind kind, size_t size) {
	struct object *object = malloc(sizeof *object);
	*object = (struct object){.next = objects, .kind = kind, .device = current_device(), .size = size, .data = malloc(size)};
	return objects = object;
}

struct object *find(const void *handle, enum kind kind) {
	int device = current_device();
	for (struct object *object = objects; object; object = object->next) {
		if (object->kind == kind && handle == (kind == MEMORY ? (void *)object->address : object)) {
			REQUIRE(object->device == device, "the %s belongs to another context", kind_names[kind]);
			return object;
		}
	}
	misuse("this is not a live %s", kind_names[kind]);
}

void destroy(struct object *object) {
	struct object **link = &objects;
	while (*link != object) link = &(*link)->next;
	*link = object->next;
	free(object->data);
	free(object);
}

void check_no_leaks(int device) {
	for (struct object *object = objects; object; object = object->next)
		REQUIRE(object->device != device, "a %s has leaked", kind_names[object->kind]);
}

void use_handle(const void *handle, enum kind kind) {
	struct object *stream = find(handle, kind)->stream;
	if (stream) find(stream, STREAM);
}

void set_stream(const void *handle, enum kind kind, const void *stream) {
	find(handle, kind)->stream = stream ? find(stream, STREAM) : NULL;
}

static struct object *allocation_at(const char *address) {
	for (struct object *object = objects; object; object = object->next)
		if (object->kind == MEMORY && address >= object->address && address < object->address + object->size) return object;
	return NULL;
}

void *on_device(const void *address, int64_t count, size_t element, const char *name) {
	int device = current_device();
	struct object *memory = allocation_at(address);
	REQUIRE(memory, "%s is not in device memory", name);
	REQUIRE(memory->device == device, "%s belongs to another context", name);
	REQUIRE((uintptr_t)address % element == 0, "%s is not aligned", name);
	size_t offset = (const char *)address - memory->address;
	REQUIRE(count >= 0 && (size_t)count <= (memory->size - offset) / element, "%s overruns its allocation", name);
	return (char *)memory->data + offset;
}

void require_host(const void *address, const char *name) {
	REQUIRE(address && !allocation_at(address), "%s is not in host memory", name);
}

void require_apart(const void *a, size_t a_bytes, const void *b, size_t b_bytes, const char *names) {
	uintptr_t x = (uintptr_t)a, y = (uintptr_t)b;
	REQUIRE(x + a_bytes <= y || y + b_bytes <= x, "%s overlap", names);
}

int64_t extent(int64_t rows, int64_t columns, int64_t leading, const char *name) {
	REQUIRE(rows > 0 && columns > 0, "%s has a dimension that is not positive", name);
	REQUIRE(leading >= rows, "the leading dimension of %s is too small", name);
	return leading * (columns - 1) + rows;
}
