//go:build !unix

package frozen

// Here a file is read by system calls. Windows could map it, but no other program could then
// change or replace it until the collector had released the mapping.

const openFlags = 0

func (s *source) tryToMap()          {}
func (s *source) revoke() error      { return nil }
func (s *source) expect(_, _ uint64) {}
