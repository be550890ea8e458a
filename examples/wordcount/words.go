package main

import (
	"bufio"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"
)

const bufferSize = 64 << 10

// readWords passes each word of r to add, in a buffer that it then reuses. It
// holds one word at a time, however long the lines are.
func readWords(r io.Reader, add func(word []byte)) error {
	next, err := decode(bufio.NewReaderSize(r, bufferSize))
	if err != nil {
		return err
	}
	return splitWords(next, add)
}

// splitWords is readWords for the characters that next returns.
func splitWords(next func() (rune, error), add func(word []byte)) error {
	var word []byte
	apostrophe := false // one follows word, and is part of it only if word goes on
	for line := int64(1); ; {
		c, err := next()
		switch {
		case err != nil && err != io.EOF:
			return fmt.Errorf("line %d: %w", line, err)
		case err == nil && c == 0:
			return fmt.Errorf("line %d: a NUL character, so this is binary data, or UTF-16 or UTF-32 without a byte-order mark; %s", line, remedy)
		case 'a' <= c && c <= 'z' && !apostrophe:
			word = append(word, byte(c))
			continue
		case unicode.IsLetter(c) || unicode.IsDigit(c):
			if apostrophe {
				word, apostrophe = append(word, '\''), false
			}
			word = utf8.AppendRune(word, unicode.ToLower(c))
			continue
		case c == '\n':
			line++
		case len(word) == 0 || apostrophe:
			// Only a word's last letter can take an apostrophe or a mark.
		case c == '\'' || c == '’':
			apostrophe = true
			continue
		case c >= utf8.RuneSelf && unicode.IsMark(c):
			word = utf8.AppendRune(word, c)
			continue
		}
		if len(word) > 0 {
			add(word)
			word, apostrophe = word[:0], false
		}
		if err == io.EOF {
			return nil
		}
	}
}
