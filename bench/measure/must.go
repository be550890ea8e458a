package measure

// Must returns a table whose Config is part of the benchmark, so that an error
// is a mistake in it.
func Must[T any](table T, err error) T {
	if err != nil {
		panic(err)
	}
	return table
}
