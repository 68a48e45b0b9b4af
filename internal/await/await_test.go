package await

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestReaderPassesDataOn(t *testing.T) {
	const text = "some text"
	if err := iotest.TestReader(Reader(t.Context(), strings.NewReader(text)), []byte(text)); err != nil {
		t.Error(err)
	}
}

func TestCallDoesNotOutwaitTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Call(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 0, io.EOF
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
