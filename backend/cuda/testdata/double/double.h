// A test double of the CUDA driver, cuBLAS, cuSOLVER and cuSPARSE, on NVIDIA's
// headers, LAPACKE and CBLAS. It has only the calls that the backend makes.
//
// Whatever NVIDIA's documentation forbids or leaves undefined is a misuse, which
// ends the process with MISUSE_STATUS: an error code could be swallowed by a
// retry. Errors are returned only for what a correct program must expect.
//
// Work is done at once, not queued. Device memory starts as NaN, and the host
// cannot read it: its addresses are mapped without any access.
#ifndef DOUBLE_H
#define DOUBLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MISUSE_STATUS = 70, MAX_DEVICES = 4 };

// Settings and counters. Tests reach them by name, through double_variable or,
// as in CUDA_DOUBLE="devices=2 memory=100000", through the environment.
#define VARIABLES(X)                                                                  \
	X(devices, 1)            /* GPUs; with none, cuInit fails */                      \
	X(init_error, 0)         /* what cuInit returns */                                \
	X(driver_version, 12090)                                                          \
	X(memory, 1L << 30)      /* bytes on each GPU */                                  \
	X(hidden_memory, 0)      /* of those, how many look free but cannot be had */     \
	X(fail_in, 0)            /* the call so many from now fails */                    \
	X(fail_for_memory, 0)    /* ... for want of memory, if it can */                  \
	X(lost, 0)               /* every call fails, as after a fault on the GPU */      \
	X(diverge, 0)            /* a matrix whose first entry is negative fails */       \
	X(hold, 0)               /* the eigensolvers wait until this is 0 */              \
	X(solver_delay_ms, 0)                                                             \
	X(report, 0)             /* print the counters as the last context is released */ \
	X(held, 0)               /* eigensolver calls that are waiting */                 \
	X(contexts, 0)           /* retained */                                           \
	X(allocations, 0)                                                                 \
	X(uploaded, 0)           /* bytes */                                              \
	X(downloaded, 0)                                                                  \
	X(solver_calls, 0)                                                                \
	X(solved, 0)             /* matrices */                                           \
	X(solved_off_gpu_0, 0)                                                            \
	X(largest_solve, 0)      /* matrices in a call */                                 \
	X(largest_product, 0)                                                             \
	X(sparse_products, 0)

#define DECLARE(name, value) _Atomic long name;
extern struct variables { VARIABLES(DECLARE) } var;

// Returns the variable of that name, or NULL.
_Atomic long *double_variable(const char *name);
void report_variables(void);

// ENTER starts a call, and holds the one lock until the call returns.
#define ENTER __attribute__((cleanup(leave), unused)) int entered = enter(__func__)
int enter(const char *call);
void leave(int *);

#define REQUIRE(condition, ...) ((condition) ? (void)0 : misuse(__VA_ARGS__))
_Noreturn void misuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

// INJECT returns one of its arguments from the call, if a fault is due.
#define INJECT(failed, out_of_memory) \
	if (fault_is_due())               \
	return var.fail_for_memory ? (out_of_memory) : (failed)
bool fault_is_due(void);

// An object is anything that must be given back before its context is.
enum kind { MEMORY, STREAM, BLAS_HANDLE, SOLVER_HANDLE, SOLVER_PARAMS, SPARSE_HANDLE, SPARSE_MATRIX, DENSE_MATRIX };

struct object {
	struct object *next;
	enum kind kind;
	int device;
	struct object *stream; // of a handle
	char *address;         // of memory, as the program knows it
	size_t size;
	void *data;            // the contents of memory, or a description
};

extern struct object *objects;

// The device whose context is current on this thread, or -1.
extern _Thread_local int bound_device;
extern int retained[MAX_DEVICES];
int current_device(void);

struct object *create(enum kind kind, size_t size);
struct object *find(const void *handle, enum kind kind);
void destroy(struct object *object);
void check_no_leaks(int device);

// Checks a library's handle, and that its stream is still there.
void use_handle(const void *handle, enum kind kind);
void set_stream(const void *handle, enum kind kind, const void *stream);

// Returns the contents of count elements of device memory, which must be
// aligned, and lie within one allocation on the current device.
void *on_device(const void *address, int64_t count, size_t element, const char *name);
void require_host(const void *address, const char *name);
void require_apart(const void *a, size_t a_bytes, const void *b, size_t b_bytes, const char *names);

// The elements that a matrix reaches over, after checking its leading dimension.
int64_t extent(int64_t rows, int64_t columns, int64_t leading, const char *name);

#endif
