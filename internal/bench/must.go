package main

import "github.com/aviary/aviary/internal/bench/measure"

func must[T any](table T, err error) T { return measure.Must(table, err) }
