// Package format reads and writes graphs in the file formats of other tools.
//
// [ReadFile] returns the graphs of a file, and a [Reader] yields them one at a
// time, in constant memory for a catalogue. The format, the compression and
// the text encoding are detected. Where a file can be read in two ways, the
// reader either stops with an error or reports its choice to [Options.Warn].
// Both name the command-line flag that settles the matter, and each field of
// [Options] names its flag.
//
// A [Writer] writes graphs, and lists what the format could not hold.
package format
