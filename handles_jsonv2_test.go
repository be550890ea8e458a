//go:build go1.27 && goexperiment.jsonv2

package aviary_test

import (
	"encoding/json/v2"

	"github.com/aviary/aviary/internal/testkit/everytable"
)

func init() {
	codecs["JSON v2"] = everytable.Codec{
		Encode: func(value any) ([]byte, error) { return json.Marshal(value) },
		Decode: func(data []byte, into any) error { return json.Unmarshal(data, into) },
	}
}
