package subgraph

import (
	"errors"
	"fmt"
	"slices"
)

// Filter names a way to find C(u), the candidates of each pattern vertex u.
type Filter string

// The filters of the study.
const (
	FilterLDF     Filter = "ldf"     // the same label, and no smaller degree
	FilterNLF     Filter = "nlf"     // also no fewer neighbours of any label
	FilterGraphQL Filter = "graphql" // NLF, then neighbourhoods matched one to one
	FilterCFL     Filter = "cfl"     // NLF, then down and up a breadth-first tree by levels
	FilterCECI    Filter = "ceci"    // NLF, then along a breadth-first order and back
	FilterDPiso   Filter = "dpiso"   // LDF, then three passes over a breadth-first DAG
)

// Filters lists every filter.
func Filters() []Filter {
	return []Filter{FilterLDF, FilterNLF, FilterGraphQL, FilterCFL, FilterCECI, FilterDPiso}
}

// Order names a way to choose which pattern vertex is mapped next.
type Order string

// The orders of the study.
const (
	OrderQuickSI Order = "quicksi" // infrequent edges first
	OrderGraphQL Order = "graphql" // fewest candidates first
	OrderCFL     Order = "cfl"     // core, forest, leaves; by paths with few embeddings
	OrderCECI    Order = "ceci"    // breadth first
	OrderDPiso   Order = "dpiso"   // chosen during the search, by path size
	OrderRI      Order = "ri"      // most ordered neighbours first
	OrderVF2PP   Order = "vf2pp"   // as RI within breadth-first levels, from a rare label
)

// Orders lists every order.
func Orders() []Order {
	return []Order{OrderQuickSI, OrderGraphQL, OrderCFL, OrderCECI, OrderDPiso, OrderRI, OrderVF2PP}
}

// Choice turns a technique on or off.
type Choice int8

// The zero Choice leaves it to the package.
const (
	Auto Choice = iota
	On
	Off
)

// Options control a search. The zero Options count every embedding, induced or
// not, as the study recommends. Only Induced and Limit change the count.
type Options struct {
	// Induced admits only induced embeddings.
	Induced bool
	// Limit, unless 0, stops the search at that many embeddings.
	Limit uint64

	// Filter is FilterGraphQL by default.
	Filter Filter
	// ClosedWalks, unless 0, also drops each candidate that has fewer closed
	// walks than its pattern vertex, of some length from 3 to this (at most 64).
	ClosedWalks int
	// Order is by default OrderGraphQL if the target's vertices have at least
	// 10 neighbours on average, and otherwise OrderRI.
	Order Order
	// FailingSets skips branches that must fail as a sibling did. By default it
	// is on for a pattern that is disconnected or has more than 8 vertices.
	FailingSets Choice
	// Propagate searches by constraint propagation instead of set intersection.
	// It has its own order, and no failing sets.
	Propagate bool

	// Threads share a count that has no Limit. 0 means all cores.
	Threads int
}

const (
	denseDegree  = 10 // the mean degree from which a target is dense
	smallPattern = 8  // the most vertices at which failing sets did not pay in the study
	longestWalk  = 64
)

// Validate returns the error that a search would give for these options.
func (o Options) Validate() error {
	switch {
	case o.Filter != "" && !slices.Contains(Filters(), o.Filter):
		return fmt.Errorf("there is no filter %q: choose from %v", o.Filter, Filters())
	case o.Order != "" && !slices.Contains(Orders(), o.Order):
		return fmt.Errorf("there is no order %q: choose from %v", o.Order, Orders())
	case o.ClosedWalks != 0 && (o.ClosedWalks < shortestWalk || o.ClosedWalks > longestWalk):
		return fmt.Errorf("closed walks of length %d: give %d to %d, or 0 for none", o.ClosedWalks, shortestWalk, longestWalk)
	case o.FailingSets < Auto || o.FailingSets > Off:
		return fmt.Errorf("failing sets are %d: give Auto, On or Off", o.FailingSets)
	case o.Propagate && o.Order != "":
		return fmt.Errorf("propagation takes the smallest domain first: leave out the order %q", o.Order)
	case o.Propagate && o.FailingSets == On:
		return errors.New("propagation has no failing sets: ask for one or the other")
	case o.Threads < 0:
		return fmt.Errorf("%d threads: give a positive number, or 0 for all cores", o.Threads)
	}
	return nil
}

// applyDefaults follows the study's recommendations.
func (q *query) applyDefaults() {
	if q.Filter == "" {
		q.Filter = FilterGraphQL
	}
	if q.Propagate {
		return
	}
	if q.Order == "" {
		q.Order = OrderRI
		if len(q.target.heads) >= denseDegree*q.target.order() {
			q.Order = OrderGraphQL
		}
	}
	if q.FailingSets == Auto && (q.size > smallPattern || len(q.components) > 1) {
		q.FailingSets = On
	}
}
