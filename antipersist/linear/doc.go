// Package linear is a compact dictionary whose memory reveals its contents and
// nothing else, by linear probing kept in order of hash.
package linear
