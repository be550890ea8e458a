package main

import "github.com/aviary/aviary/bench/measure"

func must[T any](table T, err error) T { return measure.Must(table, err) }

func succeed(err error) {
	if err != nil {
		panic(err)
	}
}
