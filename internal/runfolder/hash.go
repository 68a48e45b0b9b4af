package runfolder

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
)

// Hash returns the SHA-256 of the files' bytes, one after another.
func Hash(ctx context.Context, paths ...string) (string, error) {
	sum := sha256.New()
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		for err == nil {
			if err = ctx.Err(); err == nil {
				_, err = io.CopyN(sum, file, 4<<20)
			}
		}
		if closeErr := file.Close(); !errors.Is(err, io.EOF) || closeErr != nil {
			return "", errors.Join(err, closeErr)
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}
