// Gen writes a driver for each contender into the current directory.
package main

import (
	"bytes"
	_ "embed"
	"go/format"
	"log"
	"os"
	"strings"
	"text/template"
)

//go:embed driver.tmpl
var text string

var driver = template.Must(template.New("driver").Parse(text))

// Private returns the name of the contender's driver type.
func (c contender) Private() string { return strings.ToLower(c.Name) + "Driver" }

func (c contender) file() string { return strings.ToLower(c.Name) + "_gen.go" }

func (c contender) source() ([]byte, error) {
	var b bytes.Buffer
	if err := driver.Execute(&b, c); err != nil {
		return nil, err
	}
	return format.Source(b.Bytes())
}

func main() {
	for _, c := range contenders {
		source, err := c.source()
		if err == nil {
			err = os.WriteFile(c.file(), source, 0o644)
		}
		if err != nil {
			log.Fatalf("%s: %v", c.Name, err)
		}
	}
}
