package fields

import (
	"math/bits"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWideLayoutIsTheCompilers(t *testing.T) {
	type mixed struct {
		a bool
		b string
		c [3]int16
		d complex64
		e []int
		f error
		g uint8
		h int64
		i struct{}
	}
	for want, value := range map[uintptr]any{0: struct{}{}, 8: 0, 48: [3]string{}, 104: mixed{false, "", [3]int16{}, 0, nil, nil, 0, 0, struct{}{}}} {
		size, _ := WideLayout(reflect.TypeOf(value))
		require.Equal(t, want, size, "%T", value)
		require.True(t, bits.UintSize == 32 || size == reflect.TypeOf(value).Size(), "%T", value)
	}
}
