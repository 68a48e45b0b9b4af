package csvcell

import "testing"

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "a=b": "a=b", "-1": "-1", "+2.5e-3": "+2.5e-3", "'tis": "'tis",
		"=1+1": "'=1+1", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)", "+A1": "'+A1",
		"  =1": "'  =1", "\t=1": "'\t=1", "'=1": "''=1", "-Inf": "'-Inf",
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
		if got := Original(want); got != text {
			t.Errorf("Original(%q) = %q, want %q", want, got, text)
		}
	}
}
