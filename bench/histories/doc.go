// Package histories tests that concurrent.Map is linearizable. It is in this module
// so that users of the library need not download the checker.
package histories
