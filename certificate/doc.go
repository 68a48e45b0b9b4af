// Package certificate finds out which graphs of a catalogue a quantum walk can
// tell apart.
//
// A certificate is a value that isomorphic graphs share. [New] makes one by
// name, [Certificate.Fingerprint] reduces its value on a graph to 16 bytes, and
// [Certificate.Classify] splits a catalogue into the classes that it cannot
// tell apart, in one pass.
//
// Fingerprints are computed in exact arithmetic, modulo the prime 2⁶¹ − 1, with
// fixed random values in place of time and phases. Different fingerprints
// therefore prove that two graphs are not isomorphic. They do not depend on the
// machine, the tier or the number of threads, so those from separate runs can
// be merged whenever [Certificate.ID] is the same.
//
// Walks use the Hermitian matrix A = (W + Wᵀ)/2 + i(W − Wᵀ)/2, where W is the
// weighted adjacency matrix. A vertex label adds a potential to the diagonal
// and an edge label scales the weight, each by a number in [1, 2) that depends
// only on the label's text. Graphs of different orders never share a class, nor
// does a directed graph with an undirected one.
package certificate
