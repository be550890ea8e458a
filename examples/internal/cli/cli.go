// Package cli makes the examples treat their command lines alike.
package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
)

// A Command is the flags of an example, and what -h says of it.
type Command struct {
	*flag.FlagSet

	// Operands is the synopsis of the arguments that may follow the flags, if any may.
	Operands string

	shows string
}

// New returns a Command with no flags yet.
func New(name, shows string) *Command {
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return &Command{FlagSet: flags, shows: shows}
}

// A usageError is a fault in the command line.
type usageError struct{ error }

// Parse sets the flags, and then calls check to judge their values. For -h it writes the
// help to out, and returns [flag.ErrHelp].
func (c *Command) Parse(args []string, out io.Writer, check func() error) error {
	err := c.FlagSet.Parse(args)
	switch {
	case err == flag.ErrHelp:
		fmt.Fprintln(out, strings.TrimSpace("usage: "+c.Name()+" [flags] "+c.Operands))
		fmt.Fprintf(out, "\n%s\n\n", c.shows)
		c.SetOutput(out)
		c.PrintDefaults()
		return err
	case err != nil:
	case c.NArg() > 0 && c.Operands == "":
		err = fmt.Errorf("unexpected argument %q", c.Arg(0))
	default:
		err = check()
	}
	if err != nil {
		return usageError{err}
	}
	return nil
}

// Main runs an example. It exits with status 2 for a fault in the command line, and 1
// for any other error.
func Main(name string, run func(args []string, out io.Writer) error) {
	switch err := run(os.Args[1:], os.Stdout); {
	case err == nil, err == flag.ErrHelp:
	case errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "%s: %v\nRun %[1]s -h for help.\n", name, err)
		os.Exit(2)
	default:
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}
