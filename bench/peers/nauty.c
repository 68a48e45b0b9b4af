// Times nauty or Traces, without their start-up and parsing.
//
//     nauty SETTING CAP FILE
//
// It computes the canonical form of each graph in FILE, which holds graph6 or
// sparse6 lines, and prints the best time and the number of classes. It is
// killed by SIGPROF if one round takes more than CAP seconds.
#include <sys/time.h>
#include <time.h>

#include "gtools.h"
#include "nautinv.h"
#include "traces.h"

typedef void invariant(graph *, int *, int *, int, int, int, int *, int, boolean, int, int);

static const struct setting {
	const char *name;
	enum { DENSE, SPARSE, TRACES } program;
	invariant *invariant;
	int min_level, max_level, argument;
} settings[] = {
	{"traces", TRACES},
	{"sparse", SPARSE},
	{"dense", DENSE},
	{"distances", SPARSE, distances_sg, 0, 1, 4},
	{"cliques", DENSE, cliques, 0, 1, 4},
	{"adjtriang", DENSE, adjtriang, 0, 1, 0},
	{"cellquads", DENSE, cellquads, 0, 1, 0},
	{"cellfano2", DENSE, cellfano2, 0, 2, 0},
};

// A form is the bytes by which canonical graphs are compared.
struct form {
	size_t size;
	void *bytes;
};

static int compare_forms(const void *a, const void *b) {
	const struct form *x = a, *y = b;
	return x->size != y->size ? (x->size < y->size ? -1 : 1) : memcmp(x->bytes, y->bytes, x->size);
}

static struct form sparse_form(sparsegraph *g) {
	sortlists_sg(g);
	struct form form = {(g->nv + g->nde) * sizeof(int)};
	int *next = form.bytes = malloc(form.size);
	for (int v = 0; v < g->nv; v++) {
		*next++ = g->d[v];
		memcpy(next, g->e + g->v[v], g->d[v] * sizeof(int));
		next += g->d[v];
	}
	return form;
}

static struct form canonical_form(const struct setting *s, sparsegraph *sparse, graph *dense) {
	static SG_DECL(canonical);
	int n = sparse->nv, m = SETWORDSNEEDED(n);
	int *lab = malloc(3 * n * sizeof(int)), *ptn = lab + n, *orbits = ptn + n;
	struct form form;
	if (s->program == TRACES) {
		DEFAULTOPTIONS_TRACES(options);
		TracesStats stats;
		options.getcanon = TRUE;
		Traces(sparse, lab, ptn, orbits, &options, &stats, &canonical);
		form = sparse_form(&canonical);
	} else {
		DEFAULTOPTIONS_GRAPH(dense_options);
		DEFAULTOPTIONS_SPARSEGRAPH(sparse_options);
		optionblk options = s->program == DENSE ? dense_options : sparse_options;
		statsblk stats;
		options.getcanon = TRUE;
		options.invarproc = s->invariant;
		options.mininvarlevel = s->min_level;
		options.maxinvarlevel = s->max_level;
		options.invararg = s->argument;
		if (s->program == DENSE) {
			form.size = (size_t)n * m * sizeof(graph);
			form.bytes = malloc(form.size);
			densenauty(dense, lab, ptn, orbits, &options, &stats, m, n, form.bytes);
		} else {
			sparsenauty(sparse, lab, ptn, orbits, &options, &stats, &canonical);
			form = sparse_form(&canonical);
		}
	}
	free(lab);
	return form;
}

static double wall_seconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int argc, char **argv) {
	const struct setting *s = NULL;
	for (size_t i = 0; argc == 4 && i < sizeof settings / sizeof *settings; i++)
		if (strcmp(argv[1], settings[i].name) == 0) s = &settings[i];
	FILE *file = s ? fopen(argv[3], "r") : NULL;
	if (!file) {
		fputs("usage: nauty SETTING CAP FILE\n", stderr);
		return 2;
	}

	int count = 0, m;
	sparsegraph **sparse = NULL, *g;
	graph **dense = NULL;
	for (; (g = read_sg(file, NULL)); count++) {
		sparse = realloc(sparse, (count + 1) * sizeof *sparse);
		dense = realloc(dense, (count + 1) * sizeof *dense);
		sparse[count] = g;
		dense[count] = s->program == DENSE ? sg_to_nauty(g, NULL, 0, &m) : NULL;
	}

	long microseconds = 1 + 1e6 * atof(argv[2]);
	const struct itimerval cap = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
	struct form *forms = malloc(count * sizeof *forms);
	double best = 1e9;
	int classes = 0;
	for (double total = 0; total < 0.01;) {
		setitimer(ITIMER_PROF, &cap, NULL);
		double start = wall_seconds();
		for (int i = 0; i < count; i++) forms[i] = canonical_form(s, sparse[i], dense[i]);
		qsort(forms, count, sizeof *forms, compare_forms);
		classes = 1;
		for (int i = 1; i < count; i++) classes += compare_forms(&forms[i - 1], &forms[i]) != 0;
		double seconds = wall_seconds() - start;
		total += seconds;
		if (seconds < best) best = seconds;
		for (int i = 0; i < count; i++) free(forms[i].bytes);
	}
	printf("%.9f %d\n", best, classes);
}
