//go:build !amd64 || purego || race

package engine

import "unsafe"

func probe(t *Table, hash uint64) (slot unsafe.Pointer)        { return probePlainly(t, hash) }
func seize(t *Table, hash uint64) (slot, spare unsafe.Pointer) { return seizePlainly(t, hash) }
