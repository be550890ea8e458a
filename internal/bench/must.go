package main

// must returns the result of a constructor whose Config is known to be good.
func must[T any](table T, err error) T {
	if err != nil {
		panic(err)
	}
	return table
}
