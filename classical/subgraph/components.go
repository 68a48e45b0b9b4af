package subgraph

import "github.com/qwbench/qwbench/graph"

// componentsEmbed reports whether each component of a disconnected pattern has
// an embedding of its own. The search would learn that one has none only by
// trying it again beside every embedding of those before it.
func (q *query) componentsEmbed(pattern *graph.Graph) bool {
	if len(q.components) < 2 {
		return true
	}
	builderOf, place := make([]*graph.Builder, q.size), make([]int, q.size)
	for _, component := range q.components {
		b := graph.NewBuilder(len(component))
		b.SetDirected(pattern.Directed())
		for i, u := range component {
			builderOf[u], place[u] = b, i
			b.SetLabel(i, pattern.Label(int(u)))
		}
	}
	for e := range pattern.Edges() {
		b := builderOf[e.From]
		e.From, e.To = place[e.From], place[e.To]
		b.Add(e)
	}

	options := q.Options
	options.Limit = 1
	for _, component := range q.components {
		if len(component) == 1 {
			break // the rest are single too, and the filter settles those
		}
		part, err := builderOf[component[0]].Build()
		if q.stop(err); q.err != nil {
			return false
		}
		result, err := q.target.Count(q.ctx, part, options)
		if q.stop(err); q.err != nil || result.Status == Complete {
			return false
		}
		q.spend(workBetweenChecks) // in case time ran out
	}
	return q.err == nil
}
