// Package encode makes every table work with fmt, encoding/json, encoding/gob,
// YAML libraries and go-cmp, and makes encoding/xml refuse it. Left to reflection,
// those would print a table's hash key, or find no exported field and lose its
// entries without a word.
//
// A table embeds [OfMap] or [OfSet] for all that reads it, and declares one-line methods
// that go through a [Target] for all that writes it. To keep the field unexported it
// embeds a type of its own, defined as one of those. An alias would do, but Go 1.26
// cannot import a generic alias that refers to the type which embeds it.
//
// Except for gob, whose bytes are the saved format, the entries pass through a
// built-in map or slice. So each library applies its own rules and options,
// whatever those are in the release at hand.
package encode
