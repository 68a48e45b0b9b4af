package parallel

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"time"
)

func TestTeamRunsEachTaskOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		team := NewTeam(threads)
		busy := make([]atomic.Bool, team.Size())
		for n := range 200 {
			if n%50 == 0 {
				time.Sleep(5 * spinTime) // let the helpers fall asleep
			}
			counts := make([]int, n)
			[]func(int, func(int, int)){team.For, team.Divide}[n%2](n, func(worker, i int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d runs two tasks at once", worker)
				}
				counts[i]++
				busy[worker].Store(false)
			})
			for i, count := range counts {
				if count != 1 {
					t.Fatalf("%d threads: task %d of %d ran %d times", threads, i, n, count)
				}
			}
		}
		team.Close()
	}
}

// Each task waits for the other, so this ends only if a sleeping helper wakes.
func TestTeamWakesItsHelpers(t *testing.T) {
	team := NewTeam(2)
	defer team.Close()
	for range 3 {
		meeting, got := make(chan int), 0
		team.For(2, func(_, i int) {
			if i == 0 {
				meeting <- 7
			} else {
				got = <-meeting
				time.Sleep(10 * spinTime) // the caller falls asleep too
			}
		})
		if got != 7 {
			t.Fatalf("got %d", got)
		}
		time.Sleep(10 * spinTime)
	}
}

func TestForReturnsTheFirstError(t *testing.T) {
	for _, threads := range []int{0, 1, 4} {
		err := For(t.Context(), threads, 1000, func(_, i int) error {
			if i >= 17 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 17" {
			t.Errorf("%d threads: got %v", threads, err)
		}
	}
}

func TestForStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var ran atomic.Int64
	err := For(ctx, 3, 1000, func(_, _ int) error {
		ran.Add(1)
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || ran.Load() > 3 {
		t.Errorf("got %v after %d tasks", err, ran.Load())
	}
}
