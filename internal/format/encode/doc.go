// Package encode makes every table work with fmt, encoding/json, encoding/gob,
// YAML libraries and go-cmp, and makes encoding/xml refuse it. Left to reflection,
// those would print a table's hash key, or find no exported field and lose its
// entries without a word.
//
// A table describes itself as a [Table], and each of its encoding methods is one line
// that calls a method of that. Table is not generic, so a program holds one copy of
// the encoders however many types of table it has.
//
// Except for gob, whose bytes are the saved format, the entries pass through a
// built-in map or slice. So each library applies its own rules and options,
// whatever those are in the release at hand.
package encode
