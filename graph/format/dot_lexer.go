package format

import (
	"bytes"
	"strings"
)

// A dotToken is an identifier, or else a keyword or a piece of punctuation.
type dotToken struct {
	text string // keywords are in lower case; "" with isID unset is the end of the file
	isID bool
}

func (t dotToken) is(symbol string) bool { return !t.isID && t.text == symbol }

type dotLexer struct {
	lexer
	token dotToken
	// err is the first mistake. From then on the file seems to have ended, so
	// the parser need not check after each token.
	err error
}

func (l *dotLexer) fail(err error) {
	if l.err == nil && err != nil {
		l.err, l.token = err, dotToken{}
	}
}

// advance moves on to the next token, and returns the one that was current.
func (l *dotLexer) advance() dotToken {
	current := l.token
	if l.err == nil {
		var err error
		l.token, err = l.scan()
		l.fail(err)
	}
	return current
}

// accept moves past a keyword or a piece of punctuation, if it comes next.
func (l *dotLexer) accept(symbol string) bool {
	if !l.token.is(symbol) {
		return false
	}
	l.advance()
	return true
}

func (l *dotLexer) unexpected(what string) {
	if l.token.is("") {
		l.fail(l.in.truncated("%s", what))
	} else {
		l.fail(l.in.expected(what, []byte(l.token.text)))
	}
}

func (l *dotLexer) identifier(what string) string {
	if !l.token.isID {
		l.unexpected(what)
	}
	return l.advance().text
}

// skipComments reports whether any text is left after them.
func (l *dotLexer) skipComments() (bool, error) {
	for l.more() {
		switch {
		case bytes.HasPrefix(l.rest, []byte("//")):
			l.rest = nil
		case bytes.HasPrefix(l.rest, []byte("/*")):
			l.take(2)
			previous := byte(0)
			_, err := l.until("*/ to close the comment", func(c byte) bool {
				closes := previous == '*' && c == '/'
				previous = c
				return closes
			})
			if err != nil {
				return false, err
			}
		default:
			return true, nil
		}
	}
	return false, nil
}

func isDOTWord(c byte) bool {
	return c >= 0x80 || c == '_' || c == '.' || c-'0' <= 9 || (c|0x20)-'a' < 26
}

func (l *dotLexer) scan() (dotToken, error) {
	if more, err := l.skipComments(); !more {
		return dotToken{}, err
	}
	switch c := l.rest[0]; {
	case c == '"':
		text, err := l.quoted()
		return dotToken{text, true}, err
	case c == '<':
		depth := 0
		text, err := l.until("> to close the HTML string", func(c byte) bool {
			switch c {
			case '<':
				depth++
			case '>':
				depth--
			}
			return depth == 0
		})
		return dotToken{strings.TrimPrefix(text, "<"), true}, err
	case bytes.HasPrefix(l.rest, []byte("--")) || bytes.HasPrefix(l.rest, []byte("->")):
		return dotToken{text: string(l.take(2))}, nil
	case isDOTWord(c) || c == '-' && len(l.rest) > 1 && (l.rest[1] == '.' || l.rest[1]-'0' <= 9):
		word := string(l.take(1)) + string(l.takeWhile(isDOTWord))
		for _, keyword := range [...]string{"strict", "graph", "digraph", "subgraph", "node", "edge"} {
			if len(word) == len(keyword) && strings.EqualFold(word, keyword) {
				return dotToken{text: keyword}, nil
			}
		}
		return dotToken{word, true}, nil
	}
	return dotToken{text: string(l.take(1))}, nil
}

var dotUnescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\n", "")

// quoted reads a string in quotes, and any that + joins to it.
func (l *dotLexer) quoted() (string, error) {
	var joined strings.Builder
	for {
		l.take(1)
		escaped := false
		text, err := l.until("a closing quote", func(c byte) bool {
			closes := c == '"' && !escaped
			escaped = c == '\\' && !escaped
			return closes
		})
		if err != nil {
			return "", err
		}
		joined.WriteString(dotUnescaper.Replace(text))
		if more, err := l.skipComments(); !more || l.rest[0] != '+' {
			return joined.String(), err
		}
		l.take(1)
		if more, err := l.skipComments(); err != nil {
			return "", err
		} else if !more || l.rest[0] != '"' {
			return "", l.in.expected("a quoted string after +", l.rest)
		}
	}
}
