package simd

import "testing"

func TestSelect(t *testing.T) {
	t.Setenv(Variable, "portable")
	for name, want := range map[string]Tier{"": Portable, "auto": Best(), Best().String(): Best()} {
		if got, err := Select(name); err != nil || got != want {
			t.Errorf("%q: got %v (%v), want %v", name, got, err, want)
		}
	}
	if _, err := Select("neon"); err == nil {
		t.Error("an unknown tier was accepted")
	}
}
