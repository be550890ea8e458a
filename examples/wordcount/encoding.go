package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

const remedy = "save it as UTF-8, or convert it with iconv"

// decode returns a function that reads characters in the encoding that the
// start of r shows. A byte-order mark is read like any other character that is
// no letter.
func decode(r *bufio.Reader) (next func() (rune, error), err error) {
	head, err := r.Peek(4096)
	if err != nil && err != io.EOF {
		return nil, err
	}
	begins := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00") || begins("\x00\x00\xfe\xff"):
		return nil, errors.New("the text is UTF-32; " + remedy)
	case begins("\xff\xfe") || mostlyASCII(head, binary.LittleEndian):
		return func() (rune, error) { return readUTF16(r, binary.LittleEndian) }, nil
	case begins("\xfe\xff") || mostlyASCII(head, binary.BigEndian):
		return func() (rune, error) { return readUTF16(r, binary.BigEndian) }, nil
	case begins("\x1f\x8b"):
		return nil, errors.New("the file is compressed; unpack it with gunzip")
	case bytes.Contains(head, []byte("\x1b$")):
		return nil, errors.New("the text is ISO-2022; " + remedy)
	}
	return func() (rune, error) { return readUTF8(r) }, nil
}

// decodeGo is decode for Go source, which is UTF-8 by definition. A file that
// tests the compiler may hold a NUL or a stray byte on purpose, and its reader
// cannot mend it, so those only separate words.
func decodeGo(r *bufio.Reader) (next func() (rune, error)) {
	return func() (rune, error) {
		c, _, err := r.ReadRune()
		if c == 0 {
			c = ' '
		}
		return c, err
	}
}

// mostlyASCII reports whether head is mostly ASCII when read as UTF-16, which
// no text in another encoding is.
func mostlyASCII(head []byte, order binary.ByteOrder) bool {
	ascii := 0
	for i := 0; i+2 <= len(head); i += 2 {
		if unit := order.Uint16(head[i:]); 0 < unit && unit < utf8.RuneSelf {
			ascii++
		}
	}
	return ascii > len(head)/4
}

func readUTF8(r *bufio.Reader) (rune, error) {
	c, size, err := r.ReadRune()
	if c == utf8.RuneError && size == 1 {
		r.UnreadRune()
		b, _ := r.ReadByte()
		return 0, fmt.Errorf("byte %#x is not UTF-8, so the text is in another encoding, such as Windows-1252 or Shift JIS; %s", b, remedy)
	}
	return c, err
}

func readUTF16(r *bufio.Reader, order binary.ByteOrder) (rune, error) {
	b, err := r.Peek(4)
	switch {
	case len(b) == 0 || err != nil && err != io.EOF:
		return 0, err
	case len(b) == 1:
		return 0, errors.New("the UTF-16 text stops in the middle of a character")
	}
	first := rune(order.Uint16(b))
	if !utf16.IsSurrogate(first) {
		r.Discard(2)
		return first, nil
	}
	if len(b) == 4 {
		if c := utf16.DecodeRune(first, rune(order.Uint16(b[2:]))); c != utf8.RuneError {
			r.Discard(4)
			return c, nil
		}
	}
	return 0, fmt.Errorf("the UTF-16 text is damaged: %U is half of a character", first)
}
