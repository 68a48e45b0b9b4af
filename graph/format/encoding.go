package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// decodeText sets up in.lines, so that every parser sees UTF-8 with line feeds.
func (in *input) decodeText() error {
	head, err := in.head(2)
	if err != nil {
		return err
	}
	charset := unicodeEncoding(head)
	if charset == nil {
		if charset, err = namedEncoding(in.Encoding, head); err != nil {
			return in.errorAt(0, "%w", err)
		}
	}
	var text io.Reader = in.bytes
	if charset != unicode.UTF8 {
		text = charset.NewDecoder().Reader(text)
	}
	clean := &cleaner{decoded: charset != unicode.UTF8, onLegacy: func() {
		in.warnAt(0, "the text is not UTF-8, and is read as windows-1252 (--encoding names another code page)")
	}}
	in.lines = lines{source: transform.NewReader(text, clean), limit: in.Limits.Line}
	return nil
}

// unicodeEncoding recognises a byte-order mark, or UTF-16 without one. It
// returns nil for anything else.
func unicodeEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || looksUTF16(head, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || looksUTF16(head, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// looksUTF16 reports whether the 16-bit words, with their low byte at the given
// offset, have a fair share of ASCII and no control codes. The words of a MIVIA
// file have those: they are small numbers.
func looksUTF16(head []byte, low int) bool {
	ascii := 0
	for i := 0; i+1 < len(head); i += 2 {
		if c := head[i+low]; head[i+1-low] == 0 {
			if c < ' ' && c != '\t' && c != '\n' && c != '\r' {
				return false
			}
			ascii++
		}
	}
	return ascii > len(head)/16
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// namedEncoding returns the encoding that the user names, or else the one that
// an XML declaration does, or else UTF-8.
func namedEncoding(name string, head []byte) (encoding.Encoding, error) {
	if name == "" {
		declared := xmlDeclaration.FindSubmatch(head)
		// A declaration that can be read byte by byte is not in UTF-16, whatever it says.
		if declared == nil || bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) {
			return unicode.UTF8, nil
		}
		name = string(declared[1])
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if charset, err := htmlindex.Get(spelling); err == nil {
			return charset, nil
		}
		if charset, err := ianaindex.IANA.Encoding(spelling); err == nil && charset != nil {
			return charset, nil
		}
	}
	return nil, fmt.Errorf("the encoding %s is not known: give --encoding one such as utf-8, windows-1251 or shift_jis", excerpt(name))
}

// cleaner turns every kind of line end into a line feed, drops byte-order marks
// and the end-of-file mark of DOS, and reads what is not UTF-8 as windows-1252.
type cleaner struct {
	transform.NopResetter
	decoded  bool // the text comes from a decoder, which marks its failures with U+FFFD
	onLegacy func()
	afterCR  bool
}

const (
	byteOrderMark = '\uFEFF'
	dosEndOfFile  = 0x1a
)

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if len(src) <= len(dst) && !c.afterCR && isClean(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
				if r == utf8.RuneError {
					r = rune(src[read]) // unassigned bytes must stay distinct
				}
				c.onLegacy()
			}
		}
		switch {
		case r == 0:
			return written, read, errors.New("expected text, found a zero byte")
		case r == utf8.RuneError && c.decoded:
			return written, read, errors.New("expected text, found bytes that its encoding does not have (--encoding names another)")
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r != byteOrderMark && r != dosEndOfFile && (r != '\n' || !c.afterCR):
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}

// isClean reports that the cleaner has nothing to do. U+FEFF and U+FFFD both
// start with the byte 0xef.
func isClean(text []byte) bool {
	for _, c := range [...]byte{'\r', 0, dosEndOfFile, 0xef} {
		if bytes.IndexByte(text, c) >= 0 {
			return false
		}
	}
	return utf8.Valid(text)
}
