package antipersist_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// A marked key has six bytes that name its scenario, and two that number it.
const (
	marker     = 0xa7c3_5e91_d400_0000
	markedKeys = 2000
)

// A marks is the keys of one scenario.
type marks uint64

func (m marks) key(i int) uint64 { return marker | uint64(m)<<16 | uint64(i) }

func (m marks) all(yield func(uint64) bool) {
	for i := 0; i < markedKeys && yield(m.key(i)); i++ {
	}
}

// foundIn counts the keys in a dump of memory.
func (m marks) foundIn(dump []byte) int {
	shared := binary.NativeEndian.AppendUint64(nil, m.key(0))
	return bytes.Count(dump, bytes.Trim(shared, "\x00"))
}

type words = aviary.Dictionary[uint64, uint64]

func filled[T dicttest.Table[uint64, uint64]](table T, m marks) T {
	for key := range m.all {
		table.Insert(key, key)
	}
	return table
}

// A scenario handles marked keys, and ends with every structure empty.
type scenario struct {
	name string
	run  func(*testing.T, marks)
}

func dictionaryScenarios(name string, open func(hashfn.Family[uint64]) (words, error)) []scenario {
	with := func(what string, hash hashfn.Family[uint64], empty func(words, marks)) scenario {
		return scenario{name + ", " + what, func(t *testing.T, m marks) {
			d, err := open(hash)
			require.NoError(t, err)
			empty(filled(d, m), m)
			require.Zero(t, d.Len())
		}}
	}
	deleteEach := func(d words, m marks) {
		for key := range m.all {
			d.Delete(key)
		}
	}
	return []scenario{
		with("Delete", nil, deleteEach),
		with("colliding keys", dicttest.Fixed(func(key uint64) uint64 { return key % (markedKeys - 100) }), deleteEach),
		with("Clear", nil, func(d words, _ marks) { d.Clear() }),
		with("resizing in a loop", nil, func(d words, _ marks) {
			aviary.DeleteFunc(d, func(_, _ uint64) bool { return true })
		}),
		with("Clear in a loop that has seen a resize", nil, func(d words, _ marks) {
			for range d.All() {
				for other := range uint64(markedKeys + 1) {
					d.Insert(other, 0)
				}
				d.Clear()
			}
		}),
	}
}

// understated makes a sorted view outgrow its first copy of the keys.
type understated struct{ words }

func (understated) Len() int { return 10 }

func scenarios() (list []scenario) {
	seed := hashfn.SeedOf(1)
	list = append(list, dictionaryScenarios("linear", func(hash hashfn.Family[uint64]) (words, error) {
		return linear.NewWith[uint64, uint64](linear.Config[uint64]{Seed: seed, Hash: hash})
	})...)
	list = append(list, dictionaryScenarios("hicuckoo", func(hash hashfn.Family[uint64]) (words, error) {
		return hicuckoo.NewWith[uint64, uint64](hicuckoo.Config[uint64]{Seed: seed, Hash: hash})
	})...)
	list = append(list, dictionaryScenarios("perfect", func(hash hashfn.Family[uint64]) (words, error) {
		return perfect.NewWith[uint64, uint64](perfect.Config[uint64]{Seed: seed, Hash: hash})
	})...)
	return append(list,
		scenario{"openaddr", func(_ *testing.T, m marks) { filled(openaddr.New[uint64, uint64](0), m).Clear() }},
		scenario{"arena", func(t *testing.T, m marks) {
			a := arena.NewFixed[uint64](nil)
			for key := range m.all {
				_, err := a.Alloc(key)
				require.NoError(t, err)
			}
			for a.Len() > 0 {
				require.NoError(t, a.Free(0))
			}
		}},
		scenario{"unionfind", func(_ *testing.T, m marks) {
			s := unionfind.New[uint64](0)
			for i := range markedKeys {
				s.Union(m.key(i), m.key(i/2))
			}
			s.Clear()
		}},
		scenario{"Save and Load", func(t *testing.T, m marks) {
			d, file := filled(linear.New[uint64, uint64](0), m), make([]byte, 0, 32*markedKeys)
			defer clear(file[:cap(file)])
			defer d.Clear()
			b := bytes.NewBuffer(file)
			require.NoError(t, aviary.Save(b, d))
			require.ErrorIs(t, aviary.Load(bytes.NewReader(b.Bytes()[:b.Len()-1]), d), aviary.ErrTruncated)
			require.NoError(t, aviary.Load(b, d))
		}},
		scenario{"GobEncode and GobDecode", func(t *testing.T, m marks) {
			d := filled(linear.New[uint64, uint64](0), m)
			defer d.Clear()
			data, err := d.GobEncode()
			require.NoError(t, err)
			defer clear(data)
			require.NoError(t, d.GobDecode(data))
		}},
		scenario{"Sorted", func(t *testing.T, m marks) {
			d := filled(linear.New[uint64, uint64](0), m)
			defer d.Clear()
			for _, all := range []iter.Seq2[uint64, uint64]{aviary.Sorted(d).All(), aviary.Sorted(understated{d}).All()} {
				for range all {
				}
				for range all {
					break
				}
			}
			require.Panics(t, func() {
				for range aviary.SortedFunc(d, func(_, _ uint64) int { panic("compare") }).All() {
				}
			})
		}},
	)
}

// Garbage is out of the reach of hitest.Dump, so this test turns the collector off and
// searches the whole heap. Stacks are no part of the guarantee: each scenario runs on
// a goroutine that has ended by the time of the dump.
func TestNoKeyIsLeftOnTheHeap(t *testing.T) {
	dicttest.SkipIfChecked(t)
	if runtime.GOARCH == "wasm" {
		t.Skip("starts a process")
	}
	// Preempting by a signal would have the runtime save registers, with keys in them.
	if setting := "asyncpreemptoff=1"; !strings.Contains(os.Getenv("GODEBUG"), setting) {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "GODEBUG="+setting)
		out, err := child.CombinedOutput()
		if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
			t.Skipf("set GODEBUG=%s to run this test under an emulator: %v", setting, err)
		}
		require.NoError(t, err, "%s", out)
		return
	}

	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	hitest.SeedSecrets(t, 1)
	list := append(scenarios(), scenario{"a table that is dropped unwiped", func(_ *testing.T, m marks) {
		filled(linear.New[uint64, uint64](0), m)
	}})
	for i, s := range list {
		t.Run(s.name, func(t *testing.T) { s.run(t, marks(1+i)) })
	}

	f, err := os.Create(filepath.Join(t.TempDir(), "heap"))
	require.NoError(t, err)
	debug.WriteHeapDump(f.Fd())
	require.NoError(t, f.Close())
	dump, err := os.ReadFile(f.Name())
	require.NoError(t, err)

	require.GreaterOrEqual(t, marks(len(list)).foundIn(dump), 2*markedKeys, "the search must find garbage")
	for i, s := range list[:len(list)-1] {
		if n := marks(1 + i).foundIn(dump); n != 0 {
			t.Errorf("%s: %d copies of keys are left", s.name, n)
		}
	}
}
