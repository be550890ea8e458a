//go:build !amd64 || purego

package cpu

// BestVectors returns NoVectors: only amd64 has vector code here.
func BestVectors() Vectors { return NoVectors }
