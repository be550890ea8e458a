package main

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/orient"
)

func init() { experiments["flips"] = flipsByDegree }

// flipsByDegree shows the trade of Theorem 6 in the edge orientation paper, on
// an order that is hard for it and on one that is typical.
func flipsByDegree() {
	const n = 1 << 20
	var binomial, random [][2]int
	for size := 1; size < n; size *= 2 {
		for i := 0; i < n; i += 2 * size {
			binomial = append(binomial, [2]int{i, i + size})
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, i := range r.Perm(n - 1) {
		random = append(random, [2]int{r.IntN(i + 1), i + 1})
	}

	c := &chart.Chart{
		Title: "The dancing walk on 2^20 vertices",
		X:     chart.Axis{Label: "out-degree allowed", Tight: true, Ticks: map[float64]string{}},
		Y:     chart.Axis{Label: "most flips in one Link", Ticks: map[float64]string{0: "0", 2: "2", 4: "4", 6: "6", 8: "8"}},
	}
	lines := [][]string{{"out-degree", "walk limit", "most flips, binomial", "flips per link", "volunteers", "retries", "most flips, random"}}
	for _, degree := range []int{3, 4, 5, 6, 7, 9, 11, 13, 15, 17, 19, 21} {
		hard, easy := linkAll(binomial, degree), linkAll(random, degree)
		x := float64(degree)
		c.X.Ticks[x] = fmt.Sprint(degree)
		c.Add("binomial order", x, float64(hard.MostFlips))
		c.Add("walk limit", x, float64(hard.WalkLength)).Dashed = true
		c.Add("random order", x, float64(easy.MostFlips))
		lines = append(lines, []string{
			fmt.Sprint(degree), fmt.Sprint(hard.WalkLength), fmt.Sprint(hard.MostFlips),
			fmt.Sprintf("%.2g", float64(hard.Flips)/float64(hard.Edges)),
			fmt.Sprint(hard.Volunteers), fmt.Sprint(hard.Retries), fmt.Sprint(easy.MostFlips),
		})
	}
	report(c.Title, lines)
	draw("flips", c)
}

// linkAll links the edges of a tree.
func linkAll(edges [][2]int, degree int) orient.ForestStats {
	f, err := orient.NewForestWith(orient.ForestConfig{Vertices: len(edges) + 1, OutDegree: degree, Seed: hashfn.SeedOf(1)})
	for i := 0; err == nil && i < len(edges); i++ {
		_, err = f.Link(edges[i][0], edges[i][1])
	}
	if err != nil {
		log.Fatal(err)
	}
	return f.Stats()
}
