package realkeys

import (
	"encoding/binary"
	"encoding/hex"
	"strconv"
)

// Random returns an integer that looks random.
func Random(i int) uint64 { return scramble(uint64(i)) }

// scramble is a permutation that makes consecutive numbers look random.
func scramble(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Timestamp returns the Unix time, in nanoseconds, of event i in a stream of a
// thousand per second. Each falls at random within a millisecond of its own.
func Timestamp(i int) uint64 {
	const start, period = 1_750_000_000e9, 1e6
	return start + uint64(i)*period + Random(i)%period
}

// ID returns a name with a serial number, from "user:1000000" up.
func ID(i int) string { return "user:" + strconv.FormatUint(1_000_000+uint64(i), 10) }

// UUID returns a random (version 4) UUID in its usual 36 characters.
func UUID(i int) string {
	// The version and the variant overwrite bits of y alone, so x keeps the
	// results distinct.
	x := Random(i)
	y := scramble(x)
	var id [16]byte
	binary.BigEndian.PutUint32(id[0:], uint32(x>>32))
	binary.BigEndian.PutUint64(id[4:], y)
	binary.BigEndian.PutUint32(id[12:], uint32(x))
	id[6] = id[6]&0x0f | 0x40
	id[8] = id[8]&0x3f | 0x80

	b := hex.AppendEncode(make([]byte, 0, 36), id[:4])
	for _, group := range [...][]byte{id[4:6], id[6:8], id[8:10], id[10:]} {
		b = hex.AppendEncode(append(b, '-'), group)
	}
	return string(b)
}

// The parts of a URL. None has a digit, so the first number in a URL is the one
// that it was made from.
var (
	hosts = []string{
		"example.com", "www.example.com", "www.example.org", "api.example.com", "shop.example.net",
		"news.example.org", "static.cdn.example.net", "accounts.eu-west.example.com",
	}
	segments = []string{
		"a", "en", "api", "blog", "docs", "users", "items", "images", "search", "orders", "archive", "products",
		"articles", "reference", "categories", "home-and-garden", "getting-started", "how-to-choose-a-bird-feeder",
	}
	extensions = []string{"", "", "", "/", ".html", ".jpg", "/comments", "/edit"}
	parameters = []string{"?page=", "?lang=en&ref=", "?sort=price&order=asc&cursor=", "?utm_source=newsletter&utm_medium=email&sid="}
)

// URL returns a web address of some 25 to 180 bytes. Like those in a server's
// log, they share long prefixes and differ in the middle or at the end.
func URL(i int) string {
	x := Random(i)
	choose := func(n int) int {
		choice := x % uint64(n)
		x /= uint64(n)
		return int(choice)
	}
	pick := func(from []string) string { return from[choose(len(from))] }

	b := append(make([]byte, 0, 256), "https://"...)
	b = append(b, pick(hosts)...)
	for range 1 + choose(3) {
		b = append(append(b, '/'), pick(segments)...)
	}
	b = strconv.AppendInt(append(b, '/'), int64(i), 10)
	b = append(b, pick(extensions)...)
	if choose(3) == 0 {
		b = append(b, pick(parameters)...)
		b = strconv.AppendUint(b, x>>choose(32), 36)
	}
	return string(b)
}
