package sweep

import (
	"math"

	"github.com/qwbench/qwbench/iso"
)

// A Row sums the records of one method on one group.
type Row struct {
	Group  string `json:"group"`
	Method string `json:"method"`

	Pairs         int `json:"pairs"`
	Isomorphic    int `json:"isomorphic"`
	NotIsomorphic int `json:"not_isomorphic"`
	Undecided     int `json:"undecided"`
	Failures      int `json:"failures"` // among the undecided

	// Known counts the pairs whose truth is known. Of those, Correct got that
	// verdict and Wrong the opposite one.
	Known   int `json:"known"`
	Correct int `json:"correct"`
	Wrong   int `json:"wrong"`

	Seconds float64 `json:"seconds"` // in all
}

// Add counts a record, whatever its group and method.
func (r *Row) Add(record Record) {
	r.Pairs++
	r.Seconds += record.Seconds
	switch record.Verdict {
	case iso.Isomorphic:
		r.Isomorphic++
	case iso.NotIsomorphic:
		r.NotIsomorphic++
	default:
		r.Undecided++
	}
	if record.Failure != "" {
		r.Failures++
	}
	if record.Truth == iso.Undecided {
		return
	}
	r.Known++
	if record.Verdict == record.Truth {
		r.Correct++
	} else if record.Verdict != iso.Undecided {
		r.Wrong++
	}
}

// Accuracy returns Correct/Known, which is NaN if no truth is known.
func (r Row) Accuracy() float64 { return float64(r.Correct) / float64(r.Known) }

// Interval returns the 95% Wilson score interval of the accuracy. It treats the
// pairs as an independent sample.
func (r Row) Interval() (low, high float64) {
	const z = 1.959963984540054
	n, p := float64(r.Known), r.Accuracy()
	centre, spread := p+z*z/(2*n), z*math.Sqrt(p*(1-p)/n+z*z/(4*n*n))
	low, high = (centre-spread)/(1+z*z/n), (centre+spread)/(1+z*z/n)
	// At 0 and 1 the interval ends on p, but for rounding.
	return min(max(low, 0), p), max(min(high, 1), p)
}

// A Summary collects a Row for each group and method. The zero value is ready
// to use.
type Summary struct {
	rows  []Row
	index map[[2]string]int
}

// Add counts a record. It never fails; it returns an error to suit [Run].
func (s *Summary) Add(record Record) error {
	key := [2]string{record.Group, record.Method}
	i, ok := s.index[key]
	if !ok {
		if s.index == nil {
			s.index = map[[2]string]int{}
		}
		i, s.index[key] = len(s.rows), len(s.rows)
		s.rows = append(s.rows, Row{Group: record.Group, Method: record.Method})
	}
	s.rows[i].Add(record)
	return nil
}

// Rows returns the rows, in the order of their first records.
func (s *Summary) Rows() []Row { return append([]Row{}, s.rows...) }
